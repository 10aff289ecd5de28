import type { Post, SystemDescription } from '@morula/ecs-core/internal';
import { ownKernelOnWebGl } from '../own-kernel/on-webgl.js';
import { type Plan, type Planner, Unfit } from '../plan.js';
import type { GlProcessor } from './processor.js';
import { equations } from './systems/equations.js';
import { explicitDiffusion } from './systems/explicit-diffusion.js';
import { SiteRule } from './systems/site-rule.js';

/** What one kind of system does. */
export type GlSteps = Pick<Plan, 'uses' | 'writes' | 'run'> & Partial<Pick<Plan, 'prepare'>>;

export function plannerFor(processor: GlProcessor): Planner {
  function stepsOf(description: SystemDescription, post: Post): GlSteps {
    switch (description.kind) {
      case 'explicit diffusion':
        return explicitDiffusion(processor, description);
      case 'rule':
        return new SiteRule(processor, description.turns);
      case 'equations':
        return equations(processor, description, post);
      case 'foreign':
        return ownKernelOnWebGl(processor, description);
      case 'implicit diffusion':
        throw new Unfit("WebGL2 has no implicit diffusion. Give it the method 'explicit', or use WebGPU.");
      default:
        throw new Unfit(
          'WebGL2 runs only explicit diffusion, rules and equations for the sites of a medium, and gpuKernel(). Use WebGPU.',
        );
    }
  }

  return (description, post) => {
    const steps = stepsOf(description, post);
    return {
      get uses() {
        return steps.uses;
      },
      get writes() {
        return steps.writes;
      },
      waits: false,
      prepare: (context) => steps.prepare?.(context),
      reserve: () => steps.uses.forEach((mirror) => processor.textureOf(mirror)),
      run: (context) => steps.run(context),
      free() {},
    };
  };
}
