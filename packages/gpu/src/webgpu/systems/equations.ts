import type { Context } from '@morula/ecs-core';
import type { Block, EquationsDescription, Post } from '@morula/ecs-core/internal';
import type { Region } from '../../state/region.js';
import type { Steps } from '../planner.js';
import { DeviceRule } from '../rules/device-rule.js';
import { guarded } from '../shader/axes.js';
import { keyOf } from '../shader/random.js';
import type { Launch, Workspace } from '../workspace.js';

/** Where a step is. */
interface Progress {
  stage: number;
  length: number;
  /** The rounds of noise that earlier steps of this run have drawn. */
  rounds: number;
}

/** Turns the results of a stage into the state of the next, or after the last into that of the step's end. */
function advancing(
  work: Workspace,
  { stages, groups, parts }: EquationsDescription,
  group: EquationsDescription['groups'][number],
  results: ReadonlyMap<Block, Region>,
  progress: Progress,
  post: Post,
): Launch {
  const { slots } = work.engine.store;
  const forAgents = group.count === undefined;
  const count = (): number => group.count ?? slots.end;
  const earlierRounds = groups
    .slice(0, groups.indexOf(group))
    .filter(({ variables }) => variables.some(({ noisy }) => noisy)).length;
  const noisy = group.variables.filter((variable) => variable.noisy);
  return work.kernel(count, (s) => {
    const lines = group.variables.map((variable) => {
      const { column, owners } = variable;
      const values = s.column(column);
      const sumOf = (outputs: 'rates' | 'noises'): string =>
        parts
          .flatMap((part) =>
            part[outputs]
              .filter((output) => output.column === column)
              .map((output) => {
                const result = s.array(results.get(output.results)!, 'real').at('k');
                return part.turns.query
                  ? `select(0.0, ${result}, ${s.isAmong(part.turns.query, 'k')})`
                  : result;
              }),
          )
          .join(' + ');
      const draw = noisy.indexOf(variable);
      const counter = `vec4u(u32(${forAgents ? s.id('k') : 'k'}), 0u, ${draw >> 1}u, round)`;
      const noise =
        draw < 0
          ? ''
          : ` + (${sumOf('noises')}) * sqrt(span) * normal_pair(threefry(key, ${counter}))[${draw & 1}]`;
      const [starts, sums] = [0, 1].map(() =>
        s.array(work.region(`the solver of '${post.name}'`, count), 'real'),
      );
      const next =
        stages.length === 1
          ? `let next = ${values.at('k')} + increment;`
          : /* wgsl */ `
        let start = select(${starts.at('k')}, ${values.at('k')}, first);
        let sum = select(${sums.at('k')}, 0.0, first) + weight * increment;
        let next = start + select(ahead * increment, sum, last);
        ${starts.set('k', 'start')}
        ${sums.set('k', 'sum')}`;
      return /* wgsl */ `if (${forAgents ? owners.map((query) => s.isAmong(query, 'k')).join(' || ') : 'true'}) {
        let increment = span * (${sumOf('rates')})${noise};
        ${next}
        ${s.require('is_finite(next)', `'${column.name}' is no longer finite. Check its equation, or take shorter steps.`)}
        ${values.set('k', forAgents ? guarded(s, 'confine', column, s.kind('k'), 'next') : 'next')} }`;
    });
    return /* wgsl */ `
      ${s.turnOf(forAgents ? 'agent' : group.count === 1 ? 'model' : 'site', 'k')}
      let span = ${s.real(() => progress.length)};
      let first = ${s.flag(() => progress.stage === 0)};
      let last = ${s.flag(() => progress.stage === stages.length - 1)};
      let weight = ${s.real(() => stages[progress.stage].weight)};
      let ahead = ${s.real(() => stages[progress.stage + 1]?.at ?? 0)};
      let round = u32(${s.int(() => progress.rounds + earlierRounds)});
      let key = ${keyOf(s, post)};
      ${lines.join('\n')}`;
  });
}

/** Equations of any scopes, by a Runge-Kutta method with fixed steps. */
export function equations(work: Workspace, description: EquationsDescription, post: Post): Steps {
  const { engine } = work;
  const { stages, maxStep, groups, parts } = description;
  const results = new Map(
    parts
      .flatMap(({ rates, noises }) => [...rates, ...noises])
      .map(({ results: block }) => [block as Block, work.region(block.purpose, () => block.view.length)]),
  );
  const variables = groups.flatMap((group) => group.variables.map(({ column }) => column));
  const formulas = parts.map(({ turns }) => new DeviceRule(work, turns, { results, variables }));
  const progress = { stage: 0, length: 0, rounds: 0 };
  const advances = groups
    .filter((group) => group.variables.length > 0)
    .map((group) => advancing(work, description, group, results, progress, post));
  const noisyGroups = groups.filter((group) => group.variables.some(({ noisy }) => noisy)).length;

  function step(context: Context, time: number): void {
    for (progress.stage = 0; progress.stage < stages.length; progress.stage++) {
      const stage = {
        ...context,
        time: (engine.stageTime = time + stages[progress.stage].at * progress.length),
      };
      for (const formula of formulas) {
        formula.prepare(stage);
        formula.takeTurns();
      }
      for (const advance of advances) advance();
    }
  }

  return {
    prepare(context) {
      for (const formula of formulas) formula.prepare(context);
    },
    async run(context) {
      const steps = Math.max(1, Math.ceil(context.dt / maxStep - 1e-9));
      progress.length = context.dt / steps;
      for (let done = 0; done < steps; done++) {
        progress.rounds = done * noisyGroups;
        try {
          step(context, context.time - post.lag + done * progress.length);
        } finally {
          engine.stageTime = NaN;
        }
        if (work.queue.isFull) await work.queue.finish();
      }
    },
  };
}
