// What built-in parts and systems say of themselves, so that a back end can do their work without knowing their packages.
import type { Column } from '../agents/column.js';
import type { Query } from '../agents/query.js';
import type { Program, Surroundings } from '../compiler/program.js';
import type { Source } from '../compiler/source/parse.js';
import type { Block } from '../memory/memory.js';
import type { Sites } from '../schedule/domains.js';
import type { Context } from '../schedule/system.js';

/** An axis that a space lacks is `'none'`, from 0 to 0. */
export interface AxisDescription {
  readonly kind: 'axis';
  readonly name: string;
  readonly border: 'open' | 'walled' | 'periodic' | 'none';
  readonly min: number;
  readonly max: number;
}

/** Agents in continuous space, with three of each. */
export interface PointsDescription {
  readonly kind: 'points';
  readonly members: Query;
  readonly axes: readonly AxisDescription[];
  readonly columns: readonly Column[];
}

/** Two agents are neighbors when nearer than `range` times the sum of their radii. */
export interface NeighborsDescription {
  readonly kind: 'neighbors';
  readonly points: PointsDescription;
  readonly range: number;
  /** The column of radii or volumes; without one all have `radius`. */
  readonly sizes: Column | undefined;
  readonly isVolume: boolean;
  readonly radius: number;
  /** Throws if a member has no size. */
  check(): void;
}

/** A point is in voxel floor(x / voxelSize + offset). */
export interface MediumDescription {
  readonly kind: 'medium';
  readonly shape: readonly number[];
  readonly voxelSize: number;
  readonly offsets: readonly number[];
}

export interface FieldDescription {
  readonly kind: 'field';
  readonly column: Column;
  readonly medium: MediumDescription;
  readonly voxelVolume: number;
  /** A deposit may not leave less. */
  readonly least: number;
  /** By face. The ghost voxel beyond it has scale × the value of a voxel inside + shift. */
  readonly periodic: readonly boolean[];
  readonly scales: ArrayLike<number>;
  /** At the present time, or that of the stage. */
  shifts(): ArrayLike<number>;
}

/** The agents of a site are a chain, from the one that came `last` through those `before`. */
export interface OccupancyDescription {
  readonly kind: 'occupancy';
  readonly last: Block<Int32Array>;
  readonly counts: Block<Int32Array>;
  readonly before: Block<Int32Array>;
  /** By slot: 1 + its site. */
  readonly places: Block<Int32Array>;
}

export interface BoardDescription {
  readonly kind: 'board';
  readonly end: number;
  /** Whether every number below `end` is a site. */
  readonly whole: boolean;
  /** Undefined where it differs from site to site. */
  readonly capacity: number | undefined;
  readonly occupancy: OccupancyDescription;
  /** At a site's entry in the table lie a count, and that many differences of site number, rising. Undefined if it is too large. */
  stencil(radius: number): { readonly entries: Int32Array; readonly table: Int32Array } | undefined;
}

/** What an object's method `describe` gives. */
export type PartDescription =
  | AxisDescription
  | PointsDescription
  | NeighborsDescription
  | MediumDescription
  | FieldDescription
  | OccupancyDescription
  | BoardDescription
  | { readonly kind: 'box'; readonly sizes: readonly number[]; readonly wraps: readonly boolean[] }
  | { readonly kind: 'layer'; readonly column: Column; readonly sites: Sites }
  | { readonly kind: 'total' }
  /** Work that the host does before a rule, and a back end does in its own way. */
  | { readonly kind: 'outlook' };

/** A rule or a formula, analyzed for its inputs as they are now. */
export interface Analyzed {
  readonly program: Program;
  readonly surroundings: Surroundings;
  readonly source: Source;
}

export interface TurnsDescription {
  readonly name: string;
  readonly simultaneous: boolean;
  /** Undefined for sites, and for the one turn of the model itself. */
  readonly query: Query | undefined;
  /** The number of turns, which for sites are all the numbers below it; NaN if some of those are none. */
  count(): number;
  /** Gives the inputs the values of a run. */
  enter(context: Context): void;
  /** The same program for as long as that fits the inputs; or why there is none. */
  analyze(): Analyzed | string;
}

/** One stage of a Runge-Kutta method, in which each stage rests on the one before. */
export interface Stage {
  /** Its state is the start plus this share of the last stage's increment, at this share of the step. */
  readonly at: number;
  /** The share of its own increment in the end. */
  readonly weight: number;
}

export interface EquationsDescription {
  readonly kind: 'equations';
  readonly stages: readonly Stage[];
  readonly maxStep: number;
  /** Those who share variables. Each group with noise draws one round of it in a step. */
  readonly groups: readonly {
    /** The number of sites, or 1 for the model; undefined for agents. */
    readonly count: number | undefined;
    /** `owners` are the agents that have equations for it. */
    readonly variables: readonly { column: Column; noisy: boolean; owners: readonly Query[] }[];
  }[];
  /** In order of evaluation. */
  readonly parts: readonly {
    readonly turns: TurnsDescription;
    readonly rates: readonly { readonly column: Column; readonly results: Block<Float64Array> }[];
    readonly noises: readonly { readonly column: Column; readonly results: Block<Float64Array> }[];
  }[];
}

/** A field's value in a daughter is scale × the mother's + shift. */
export interface Inheritance {
  readonly column: Column;
  readonly mother: readonly [scale: number, shift: number];
  readonly daughter: readonly [scale: number, shift: number];
  /** The agents that it is for; without this, all that divide. */
  readonly holders?: Query;
}

/** The border is NaN for none. */
interface Diffusion {
  readonly field: FieldDescription;
  readonly border: number;
}

/** `check` throws where the system itself would, before it changes anything. It reads no column. */
export type SystemDescription = { check?(context: Context): void } & (
  | { readonly kind: 'rule'; readonly turns: TurnsDescription }
  | EquationsDescription
  /** Each sweep solves (1 + b + 2a) u[i] - a u[i - 1] - a u[i + 1] = the old u[i]. */
  | (Diffusion & { readonly kind: 'implicit diffusion'; step(dt: number): { a: number; b: number } })
  /** In each part a voxel gains share × the sum of its differences to its neighbors, and loses loss × its value. */
  | (Diffusion & {
      readonly kind: 'explicit diffusion';
      step(dt: number): { parts: number; share: number; loss: number };
    })
  | {
      readonly kind: 'exchange';
      readonly field: FieldDescription;
      readonly points: PointsDescription;
      readonly volume: Column | number;
      readonly uptake: Column | number;
      readonly secretion: Column | number;
      readonly target: Column | number;
    }
  | {
      readonly kind: 'pair forces';
      readonly neighbors: NeighborsDescription;
      /** Its stiffness is `a`; or its repulsion `a` and its adhesion `b`. */
      readonly law: 'harmonic' | 'repulsion and adhesion';
      readonly a: number;
      readonly b: number;
      readonly minDistance: number;
      readonly forces: readonly Column[];
    }
  | {
      readonly kind: 'motion';
      readonly points: PointsDescription;
      readonly forces: readonly Column[];
      /** The velocities of the last step, if it uses them. */
      readonly previous: readonly Column[] | undefined;
      readonly mobility: number;
      /** Call it once for each run. */
      step(dt: number): { now: number; before: number };
    }
  | {
      readonly kind: 'division';
      readonly points: PointsDescription;
      readonly cells: Query;
      readonly volume: Column;
      readonly dead: Column;
      readonly pending: Column;
      readonly completed: Column;
      readonly changes: readonly Inheritance[];
    }
  /** The reason is a sentence without its first capital. */
  | { readonly kind: 'host'; readonly reason: string }
  /** One that only the back end that made it knows. */
  | { readonly kind: 'foreign'; readonly system: object }
);

type Run = (context: Context) => void;

/** A description belongs to the function, so one that wraps it, and does more, has none. */
export function described(run: Run, describe: () => SystemDescription | undefined): Run {
  return Object.assign(run, { describe });
}

/** Of what a system's `attach` has returned. */
export function descriptionOf(run: Run): SystemDescription | undefined {
  return (run as { describe?(): SystemDescription | undefined }).describe?.();
}
