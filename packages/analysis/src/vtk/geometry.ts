// Where things lie. This package knows no spaces, so it tells them by their shape.
import type { Query } from '@morula/ecs-core/internal';
import type { SiteValues } from '../collector/sources.js';

export type Triple = readonly [number, number, number];

export interface ContinuousSpace {
  readonly axes: readonly unknown[];
  readonly members: Query;
}

export interface DiscreteSpace {
  readonly board: { readonly members: Query; readonly occupancy: { siteOf(slot: number): number } };
  readonly topology: { center?(site: number): { x: number; y?: number; z?: number } };
  readonly tiling?: string;
  readonly shape?: readonly number[];
  readonly spacing?: number;
}

interface Voxels {
  readonly voxelSize?: number;
  /** For each axis, the voxels between the lowest corner and 0. */
  readonly offsets?: readonly number[];
  /** What a substrate is dissolved in. A culture has a volume, and no shape. */
  readonly domain?: { readonly shape?: readonly number[] };
}

/** Cubes in rows, with x running fastest. */
export interface Box {
  readonly shape: readonly number[];
  readonly spacing: number;
  /** The lowest corner. */
  readonly origin: readonly number[];
}

export function isContinuous(part: unknown): part is ContinuousSpace {
  const space = part as Partial<ContinuousSpace> | undefined;
  return Array.isArray(space?.axes) && typeof space.members?.slots === 'function';
}

/** A network's nodes lie nowhere. */
export function hasCenters(part: unknown): part is DiscreteSpace {
  const space = part as Partial<DiscreteSpace> | undefined;
  return space?.board?.occupancy !== undefined && typeof space.topology?.center === 'function';
}

export function isSiteValues(part: unknown): part is SiteValues {
  const field = part as Partial<SiteValues> | undefined;
  return typeof field?.name === 'string' && field.column?.layout !== undefined && 'values' in field;
}

export function boxOf(field: SiteValues & Voxels): Box | undefined {
  const { shape, voxelSize, offsets, domain, space } = field;
  if (domain && !domain.shape) return undefined;
  if (shape && voxelSize && offsets)
    return { shape, spacing: voxelSize, origin: offsets.map((offset) => -offset * voxelSize) };
  if (hasCenters(space) && space.tiling === 'square' && space.shape)
    return { shape: space.shape, spacing: space.spacing ?? 1, origin: [] };
  return undefined;
}

/** A square site is a voxel of a box that starts at 0, as it is for substrates, so its agents lie in its middle. */
export function centerOf(space: DiscreteSpace, site: number): Triple {
  const { x, y = 0, z = 0 } = space.topology.center!(site);
  const { spacing = 1 } = space;
  const axes = space.tiling === 'square' ? space.shape!.length : 0;
  const along = (axis: number, value: number): number => (axis < axes ? value + 0.5 : value) * spacing;
  return [along(0, x), along(1, y), along(2, z)];
}
