import type { Breach } from './invariant.js';
import type { Reading } from './quantities.js';

/** The values that fail a test, with the first as the example. */
export function breachIn(
  name: string,
  { values, width, ids, isOfSites }: Reading,
  fails: (value: number, k: number) => boolean,
  more = (_: number) => '',
): Breach | undefined {
  const first = values.findIndex(fails);
  if (first < 0) return undefined;
  const agents = ids?.filter((_, k) =>
    values.subarray(k * width, (k + 1) * width).some((value, part) => fails(value, k * width + part)),
  );
  const where = agents ? ` for agent ${agents[0]}` : isOfSites ? ` at site ${first}` : '';
  return { problem: `${name} is ${values[first]}${where}${more(first)}.`, agents: agents && [...agents] };
}
