import type { Agents, Component, Term } from '@morula/ecs-core';
import { checkNumber, checkOptions, declared, type Engine, type Part } from '@morula/ecs-core/internal';
import type { Members } from '@morula/spaces/internal';
import { Cell } from '../cells/cell.js';

/** For `culture`. Volumes are in the unit of `Cell.volume`. */
export interface CultureOptions {
  /** No cell divides once there are this many, the dead included. The default is no limit. */
  readonly maxCells?: number;
  /** No cell divides if that would take the cells' total volume beyond this. The default is no limit. */
  readonly maxVolume?: number;
  /** The volume of the medium, in which substrates are dissolved. The default is `maxVolume`. */
  readonly mediumVolume?: number;
}

/** A well-mixed domain: its cells have no places. Its limits hold back divisions, and not `spawn`. */
export class Culture<C extends Component = never> {
  readonly cells: Agents<C | typeof Cell>;
  readonly maxCells: number;
  readonly maxVolume: number;
  /** Infinity if none was given. */
  readonly mediumVolume: number;

  constructor(
    /** @internal */
    readonly engine: Engine,
    /** @internal */
    readonly terms: readonly Term[],
    { maxCells = Infinity, maxVolume = Infinity, mediumVolume = maxVolume }: CultureOptions,
  ) {
    this.cells = engine.sim.agents(...terms, Cell) as never;
    this.maxCells =
      maxCells === Infinity
        ? maxCells
        : checkNumber('The maxCells of a culture', maxCells, { min: 0, integer: true });
    this.maxVolume =
      maxVolume === Infinity ? maxVolume : checkNumber('The maxVolume of a culture', maxVolume, { above: 0 });
    this.mediumVolume =
      mediumVolume === Infinity
        ? mediumVolume
        : checkNumber('The mediumVolume of a culture', mediumVolume, { above: 0 });
  }

  /** The total volume of its cells, living and dead. */
  get cellVolume(): number {
    return this.cells.sum(Cell.volume);
  }
}

/** A well-mixed culture of the cells that have these components. Make it with `sim.add`. */
export function culture<const T extends Term | readonly Term[]>(
  members: T,
  options: CultureOptions = {},
): Part<Culture<Members<T>>> {
  checkOptions('A culture', options, ['maxCells', 'maxVolume', 'mediumVolume']);
  return declared('a culture', (engine) => new Culture(engine, [members].flat() as Term[], options));
}
