import type { Post } from '@morula/ecs-core/internal';
import type { Described, Steps } from '../planner.js';
import { DeviceRule } from '../rules/device-rule.js';
import type { Workspace } from '../workspace.js';

export function rule(work: Workspace, { turns }: Described<'rule'>, post: Post): Steps {
  const own = new DeviceRule(work, turns, { post });
  return {
    prepare: (context) => own.prepare(context),
    run() {
      own.takeTurns();
      return own.settle();
    },
  };
}
