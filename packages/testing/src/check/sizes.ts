// Finds the parameters that make a model large, by trying them.
import { LimitError, type Model, type ParamValue, simulate } from '@morula/ecs-core';
import { DiscreteSpace } from '@morula/spaces/internal';
import { siteValuesOf } from '../worlds/parts.js';

/** A model with no more agents and sites than these is small. */
export const SMALL = [40, 400];
const SHRINK = 0.6;
const MAX_TRIES = 150;

/** Its agents and its sites at the start; undefined if it refuses to start. */
export function footprintOf(
  model: Model,
  params: Readonly<Record<string, ParamValue>>,
  memoryLimitMB: number,
): number[] | undefined {
  try {
    const sim = simulate(model, { params, seed: 1, threads: 1, rules: 'plain', memoryLimitMB });
    const sites = [
      ...siteValuesOf(sim).map(({ values }) => values.length),
      ...sim.added.flatMap((part) => (part instanceof DiscreteSpace ? part.size : [])),
    ];
    const footprint = [sim.agents().size, Math.max(0, ...sites)];
    sim.dispose();
    return footprint;
  } catch (error) {
    return error instanceof LimitError ? [Infinity, Infinity] : undefined;
  }
}

/** For each parameter that sets the model's size, a value at which it is small. */
export function sizesOf(
  model: Model,
  fixed: Readonly<Record<string, ParamValue>>,
  memoryLimitMB: number,
): Record<string, number> {
  const sizes: Record<string, number> = {};
  const excess = (footprint: readonly number[]): number =>
    footprint.reduce((sum, count, k) => sum + Math.log(Math.max(1, count / SMALL[k])), 0);
  // A share, such as a density, must still reach its edges.
  let open = Object.entries(model.params).filter(
    ([name, { type, max }]) => !(name in fixed) && (type === 'int' || (type === 'number' && max !== 1)),
  );
  let now = footprintOf(model, fixed, memoryLimitMB);
  for (let tries = 0, last = -1; now && excess(now) > 0 && tries < MAX_TRIES && tries !== last;) {
    const before = now;
    last = tries;
    open = open.filter(([name, { type, default: usual, min = -Infinity, above = -Infinity }]) => {
      const value = sizes[name] ?? (usual as number);
      let next = Math.max(
        min,
        // With one of something, such as one person to a household, its members could never meet.
        type === 'int' ? 2 : -Infinity,
        type === 'int' ? Math.ceil(SHRINK * value - 0.25) : Number((SHRINK * value).toPrecision(2)),
      );
      if (!(next < value && next > above) || excess(now!) === 0) return next < value && next > above;
      tries++;
      const footprintAt = (size: number): number[] | undefined =>
        footprintOf(model, { ...fixed, ...sizes, [name]: size }, memoryLimitMB);
      let footprint = footprintAt(next);
      // A model may take only even numbers, or only odd ones.
      if (!footprint && type === 'int' && next - 1 >= min && next - 1 > above)
        footprint = footprintAt(--next);
      // One that is refused may be allowed once another is smaller.
      if (!footprint) return true;
      const isHuge = excess(now!) === Infinity && type === 'int' && next > 10;
      if (!isHuge && !(excess(footprint) < excess(now!) - 0.1)) return name in sizes;
      [sizes[name], now] = [next, footprint];
      return true;
    });
    if (now === before) break;
  }
  return sizes;
}
