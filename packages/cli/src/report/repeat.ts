import type { Model, ParamValue } from '@morula/ecs-core';
import type { RunReport } from '../run/report.js';

/** A value as the command line reads it back, exactly. */
export const exactly = (value: ParamValue): string => (Object.is(value, -0) ? '-0' : String(value));

/** One word for a POSIX shell. */
const quoted = (text: string): string =>
  /^[\w.,:=+/-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** The commands that repeat a run: one, and one more for each time that it was resumed with another seed, parameters or back end. */
export function commandsToRepeat(model: Model, report: RunReport): string[] {
  const { source, agents, steps, until, every, everyTime, changes = [] } = report.recipe;
  const stopAt = (step: number, time: number) => (model.ticks === false ? { until: time } : { steps: step });
  const stages = [
    ...changes.map(({ seed, params, backend, step, time }) => ({
      seed,
      params,
      backend,
      stop: stopAt(step, time),
    })),
    {
      ...report,
      stop: report.stopReason === 'interrupted' ? stopAt(report.steps, report.time) : { steps, until },
    },
  ];
  return stages.map(({ seed, params, backend, stop }, k) => {
    const before = (name: string) => (k > 0 ? stages[k - 1].params[name] : model.params[name].default);
    const options: (readonly [string, ParamValue | undefined])[] = [
      ['resume', k > 0 ? `part-${k}.ckpt` : undefined],
      ['seed', seed],
      ...Object.entries(params)
        .filter(([name, value]) => !Object.is(value, before(name)))
        .map(([name, value]) => ['set', `${name}=${exactly(value)}`] as const),
      ['backend', backend === 'gpu' ? backend : undefined],
      ['agents', k === 0 ? agents?.file : undefined],
      ...Object.entries(stop),
      ['every', every],
      ['every-time', everyTime],
      k < changes.length ? ['checkpoint', `part-${k + 1}.ckpt`] : ['out', 'again'],
    ];
    const words = options.flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, exactly(value)],
    );
    return ['morula', 'run', source?.file ?? report.model, ...words].map(quoted).join(' ');
  });
}
