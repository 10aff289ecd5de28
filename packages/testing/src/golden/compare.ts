import { InputError, type Model } from '@morula/ecs-core';
import { listed, show } from '@morula/ecs-core/internal';
import { MismatchError } from '../mismatch.js';
import { ABSENT, FORMAT, type Frame, framesOf, type Golden } from './record.js';

const RENEW = 'save JSON.stringify(recordGolden(model, golden.options), null, 2) over it';

/** The digests of each piece, by recorded step. */
function rowsOf(golden: Golden): Map<string, string[]> {
  if (typeof golden?.format !== 'number') {
    throw new InputError(
      `A golden record is what recordGolden() gives, or JSON.parse() of its file, but this is ${show(golden)}.`,
    );
  }
  if (golden.format !== FORMAT)
    throw new InputError(
      `The golden record has format ${golden.format}, not ${FORMAT}. To renew it, ${RENEW}.`,
    );
  const rows = Object.entries(golden.digests ?? {}).map(
    ([name, row]) => [name, typeof row === 'string' ? row.split(' ') : []] as const,
  );
  const count = Array.isArray(golden.steps) ? golden.steps.length : 0;
  if (count === 0 || rows.length === 0 || rows.some(([, row]) => row.length !== count))
    throw new InputError(
      `The golden record is damaged: its digests do not fit its steps. Restore it, or ${RENEW}.`,
    );
  return new Map(rows);
}

function differencesOf({ digests }: Frame, rows: Map<string, string[]>, index: number): string[] {
  return [...new Set([...digests.keys(), ...rows.keys()])].flatMap((name) => {
    const [now, then] = [digests.get(name) ?? ABSENT, rows.get(name)?.[index] ?? ABSENT];
    if (now === then) return [];
    return now === ABSENT ? `${name} (gone)` : then === ABSENT ? `${name} (new)` : name;
  });
}

function fail(finding: string): never {
  throw new MismatchError(`${finding} If the change is meant, renew the record: ${RENEW}.`);
}

/** Runs a model as a record was made, and names the first step and the pieces of the state that differ. */
export function assertGolden(model: Model, golden: Golden): void {
  const rows = rowsOf(golden);
  const { steps } = golden;
  const end = steps.at(-1)!;
  let index = 0;
  let reached = 0;
  for (const frame of framesOf(model, golden.options)) {
    reached = frame.step;
    if (reached > end) fail(`The run goes on after step ${end}, where its golden record ends.`);
    if (reached !== steps[index]) break;
    const names = differencesOf(frame, rows, index);
    if (names.length > 0) {
      const agreed = index === 0 ? 'That is the starting state.' : `They agree at step ${steps[index - 1]}.`;
      fail(`The run first differs from its golden record at step ${reached}, in ${listed(names)}. ${agreed}`);
    }
    index++;
  }
  if (index < steps.length) fail(`The run ends at step ${reached}, and its golden record at step ${end}.`);
}
