import { type Field, InputError, type System } from '@morula/ecs-core';
import { type Block, checkChoice, checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { Cell, type Only, type PerCell } from '../cells/cell.js';
import { Culture } from '../culture/culture.js';
import { refuseValue } from '../lattice/lattice.js';
import { checkRealField } from './check-field.js';
import { addContent } from './contents.js';
import { Substrate } from './substrate.js';

/** Each of the three coefficients is a volume per unit of time, and 0 by default. */
export interface FluxOptions extends Only {
  /** The field that holds the concentration inside each cell. Every cell of the domain gets its component. */
  readonly inside: Field<number, Float64Array>;
  readonly passive?: PerCell;
  readonly uptake?: PerCell;
  readonly release?: PerCell;
  /**
   * The share of the amount inside that a new cell gets from its mother: by default 0.5. With `'copy'` both keep the
   * concentration, which makes substance where their volumes are copied too.
   */
  readonly split?: number | 'copy';
  /**
   * When a cell gives all that is inside back: on its `'removal'` (the default), in its first turn once it is `'dead'`,
   * or `'never'`. Until then a dead cell exchanges like a living one. On removal `only` plays no part.
   */
  readonly spill?: 'removal' | 'dead' | 'never';
}

/**
 * Moves a substrate between each cell and its surroundings. With C outside and c inside, the inward flow is
 * passive (C - c) + uptake C - release c. A backward Euler step keeps the total, and both from going negative. The
 * cells of a culture take turns in order of id.
 */
export function flux(field: Substrate, options: FluxOptions): System {
  if (!(field instanceof Substrate))
    throw new InputError('flux() takes a substrate, made by sim.add(substrate(…)).');
  checkOptions('flux()', options, ['inside', 'passive', 'uptake', 'release', 'split', 'spill', 'only']);
  const { inside, split = 0.5, only = [] } = options;
  checkRealField("The option 'inside' of flux()", inside);
  const spill = checkChoice('The option spill', options.spill ?? 'removal', ['removal', 'dead', 'never']);
  if (split !== 'copy') checkNumber("The split of a flux, if not 'copy',", split, { min: 0, max: 1 });
  const given = (['passive', 'uptake', 'release'] as const).map((name) => {
    const value = options[name] ?? 0;
    if (typeof value === 'object') checkRealField(`The ${name} coefficient, unless it is a number,`, value);
    return {
      name,
      value: typeof value === 'object' ? value : checkNumber(`The ${name} coefficient`, value, { min: 0 }),
    };
  });

  return {
    name: `flux ${field.name}`,
    attach(engine, post) {
      engine.checkOwns('The substrate of flux()', field);
      const { domain, voxelVolume } = field;
      const [levels, volumes] = [engine.column(inside), engine.column(Cell.volume)];
      const terms = [...domain.terms, Cell, ...only];
      engine.require(terms, inside.owner);
      const cells = engine.query(terms);
      const spans = post.ownIntervals();
      const occupancy = domain instanceof Culture ? undefined : domain.board.occupancy;
      const columns = given.map(({ value }): Block<Float64Array> | undefined =>
        typeof value === 'object' ? engine.column(value) : undefined,
      );

      function checked(name: string, slot: number, value: number): number {
        return value >= 0 && value < Infinity ? value : refuseValue(engine, name, slot, value);
      }

      function coefficient(k: number, slot: number): number {
        const column = columns[k];
        return column === undefined
          ? (given[k].value as number)
          : checked(given[k].name, slot, column.view[slot]);
      }

      function volumeOf(slot: number): number {
        const volume = volumes.view[slot];
        return volume > 0 && volume < Infinity
          ? volume
          : checkNumber(`The volume of agent ${engine.store.slots.ids.view[slot]}`, volume, { above: 0 });
      }

      function empty(slot: number): void {
        const site = occupancy ? occupancy.siteOf(slot) : 0;
        if (site < 0) return;
        field.values[site] += (checked(inside.name, slot, levels.view[slot]) * volumeOf(slot)) / voxelVolume;
        levels.view[slot] = 0;
      }

      addContent(inside, split, field, spill !== 'never');
      // A cell that only stops exchanging, or goes to another domain, keeps its contents.
      const residents = engine.query(domain.terms);
      if (spill !== 'never')
        engine.sim.agents(Cell, inside.owner).onRemove(({ slot }) => residents.contains(slot) && empty(slot));

      return ({ dt }) => {
        for (const { value } of given) if (typeof value === 'object') cells.checkAllHave(value);
        const slots = cells.slots().view;
        const { dead } = engine.sim.columns(Cell);
        const { values } = field;
        for (let k = 0, count = cells.size; k < count; k++) {
          const slot = slots[k];
          const site = occupancy ? occupancy.siteOf(slot) : 0;
          const span = spans ? spans.view[slot] : dt;
          if (site < 0 || span === 0) continue;
          if (spill === 'dead' && dead[slot] === 1) {
            empty(slot);
            continue;
          }
          const volume = volumeOf(slot);
          const outer = values[site];
          const inner = checked(inside.name, slot, levels.view[slot]);
          if (!(outer >= 0))
            checkNumber(`The concentration of '${field.name}' at site ${site}`, outer, { min: 0 });
          const passive = coefficient(0, slot);
          const inward = span * (passive + coefficient(1, slot));
          const outward = span * (passive + coefficient(2, slot));
          const amount = (inward * outer - outward * inner) / (1 + inward / voxelVolume + outward / volume);
          if (!Number.isFinite(amount))
            throw new InputError(
              `The flux of '${field.name}' is too large to compute with. Check its units.`,
            );
          // Only rounding can take either below 0.
          values[site] = Math.max(0, outer - amount / voxelVolume);
          levels.view[slot] = Math.max(0, inner + amount / volume);
        }
      };
    },
  };
}
