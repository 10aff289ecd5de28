// Rigid motions of a whole state.
import { type Field, InputError, type Random, type Simulation } from '@morula/ecs-core';
import type { Site } from '@morula/spaces';
import {
  AXIS_NAMES,
  ContinuousSpace,
  DiscreteSpace,
  Grid,
  Layer,
  periodOf,
  ScalarField,
} from '@morula/spaces/internal';
import { spaceOf } from '../worlds/parts.js';

/** Takes each coordinate x to sign × x + shift. */
export interface Motion {
  readonly signs: readonly number[];
  readonly shifts: readonly number[];
  readonly flips: readonly Field[];
}

export const STILL: Motion = { signs: [1, 1, 1], shifts: [0, 0, 0], flips: [] };

function arenaOf(sim: Simulation): ContinuousSpace | Grid {
  const space = spaceOf(sim, ContinuousSpace) ?? spaceOf(sim, DiscreteSpace);
  if (space instanceof ContinuousSpace || (space instanceof Grid && space.tiling === 'square')) return space;
  throw new InputError(
    'Translation and reflection need a continuous space or a square grid. Leave that law out.',
  );
}

/** By whole voxels or sites, where there are any. */
export function anyTranslation(sim: Simulation, random: Random): Motion {
  const space = arenaOf(sim);
  const voxel = sim.added.find((part) => part instanceof ScalarField)?.voxelSize;
  const shifts = [0, 1, 2].map((k) => {
    if (space instanceof Grid) return space.box.wraps[k] ? random.int(space.shape[k]) : undefined;
    const period = periodOf(space.axes[k]);
    if (period > 0)
      return voxel
        ? voxel * random.int(Math.max(1, Math.round(period / voxel)))
        : (period * random.int(1, 16)) / 16;
    return space.axes[k]?.border === 'open' && !voxel ? random.int(-64, 65) / 8 : undefined;
  });
  if (shifts.every((shift) => shift === undefined))
    throw new InputError(
      'Translation needs an axis that wraps, or an open one and no field. Leave that law out.',
    );
  return { ...STILL, shifts: shifts.map((shift) => shift ?? 0) };
}

export function reflectionOf(sim: Simulation, name: 'x' | 'y' | 'z', flips: readonly Field[]): Motion {
  const [space, axis] = [arenaOf(sim), AXIS_NAMES.indexOf(name)];
  if (axis >= (space instanceof Grid ? space.shape.length : space.dimensions))
    throw new InputError(`The space has no ${name} axis to reflect. Name another.`);
  const shift =
    space instanceof Grid
      ? space.shape[axis] - 1
      : space.axes[axis].border === 'open'
        ? 0
        : space.axes[axis].min + space.axes[axis].max;
  return { signs: STILL.signs.with(axis, -1), shifts: STILL.shifts.with(axis, shift), flips };
}

function permute(
  part: { readonly name: string; readonly values: ArrayLike<number> & Record<number, number> },
  imageOf: (site: Site) => Site,
): void {
  const old = Array.from(part.values);
  const images = old.map((_, site) => imageOf(site));
  if (new Set(images).size < old.length || images.includes(-1))
    throw new InputError(
      `Field '${part.name}' does not cover the space evenly, so it cannot be moved with it. Leave that law out.`,
    );
  const { values } = part;
  images.forEach((image, site) => (values[image] = old[site]));
}

export function move(sim: Simulation, { signs, shifts, flips }: Motion): void {
  const space = arenaOf(sim);
  const moved = (point: { x: number; y: number; z: number }): number[] =>
    AXIS_NAMES.map((name, k) => signs[k] * point[name] + shifts[k]);
  if (space instanceof Grid) {
    const imageOf = (site: Site): Site =>
      space.site(...(moved(space.coordinates(site)) as [number, number, number]));
    const seats = [...space.agents]
      .filter((agent) => space.has(agent))
      .map((agent) => [agent, imageOf(space.siteOf(agent))] as const);
    for (const [agent] of seats) space.takeOff(agent);
    for (const [agent, site] of seats) space.place(agent, site);
    for (const part of sim.added)
      if (
        (part instanceof Layer && part.space === space) ||
        (part instanceof ScalarField && String(part.shape) === String(space.shape))
      )
        permute(part, imageOf);
  } else {
    const confined = (point: { x: number; y: number; z: number }): { x: number; y: number; z: number } => {
      const [x, y, z] = moved(point).map((value, k) =>
        k < space.dimensions ? space.geometry[AXIS_NAMES[k]].confine(value) : 0,
      );
      return { x, y, z };
    };
    for (const agent of space.agents) Object.assign(agent, confined(agent));
    for (const part of sim.added)
      if (part instanceof ScalarField)
        permute(part, (site) => part.indexOf(confined(part.medium.center(site))));
  }
  for (const { owner, name } of flips) {
    for (const agent of sim.agents(owner)) {
      const value = Reflect.get(agent, name) as number | number[];
      Reflect.set(
        agent,
        name,
        typeof value === 'number' ? -value : value.map((part, k) => (signs[k] ?? 1) * part),
      );
    }
  }
}
