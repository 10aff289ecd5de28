import { type Context, type Field, InputError, type System } from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, show } from '@morula/ecs-core/internal';
import type { Site } from '@morula/spaces';
import { Culture } from '../culture/culture.js';
import { refuseValue } from '../lattice/lattice.js';
import { checkRealField } from './check-field.js';
import { Substrate } from './substrate.js';

/** For `supply`. */
export interface SupplyOptions {
  /**
   * A concentration, or a function that gives it at each step. Or a field: then each agent that has it is a source, on
   * its own site, and a culture takes their mean.
   */
  readonly level: number | ((context: Context) => number) | Field<number, Float64Array>;
  /** On a lattice, where the sources are, unless they are agents. Cells can stand there too. */
  readonly sites?: Iterable<Site>;
}

/**
 * Fixed sources, such as vessels: sets a substrate to their level where they are. Schedule it before `diffuse`.
 *
 * A source is filled once a step, and drains while the substrate diffuses. So where coefficient × dt / spacing² is near 1
 * or above, what it delivers depends on dt, and is never more than one site's fill a step. Under explicit diffusion in
 * uncut steps it is held exactly.
 */
export function supply(field: Substrate, options: SupplyOptions): System {
  if (!(field instanceof Substrate))
    throw new InputError('supply() takes a substrate, made by sim.add(substrate(…)).');
  checkOptions('supply()', options, ['level', 'sites']);
  const { level } = options;
  const { domain } = field;
  const what = `The level of a source of '${field.name}'`;
  if ((options.sites === undefined) !== (domain instanceof Culture || level instanceof FieldClass)) {
    throw new InputError(
      "supply() takes 'sites' on a lattice, but not in a culture, nor where the level is a field of agents.",
    );
  }
  if (level instanceof FieldClass) checkRealField(what, level);
  else if (typeof level !== 'function') checkNumber(what, level, { min: 0 });
  if (options.sites !== undefined && typeof options.sites?.[Symbol.iterator] !== 'function')
    throw new InputError(`The sites of supply() must be a list, but are ${show(options.sites)}.`);
  const sites = Array.from(options.sites ?? [0], (site) => field.indexOf(site));
  return {
    name: `supply ${field.name}`,
    attach(engine) {
      engine.checkOwns('The substrate of supply()', field);
      if (!(level instanceof FieldClass)) {
        return (context) => {
          const value = checkNumber(what, typeof level === 'function' ? level(context) : level, { min: 0 });
          for (const site of sites) field.values[site] = value;
        };
      }
      const [sources, levels] = [engine.query([level.owner]), engine.column(level)];
      const board = domain instanceof Culture ? undefined : domain.board;
      return () => {
        const slots = sources.slots().view;
        const count = sources.size;
        let sum = 0;
        for (let k = 0; k < count; k++) {
          const value = levels.view[slots[k]];
          if (!(value >= 0 && value < Infinity)) refuseValue(engine, level.name, slots[k], value);
          if (board) field.values[board.siteOf(slots[k])] = value;
          else sum += value;
        }
        if (!board && count > 0) field.values[0] = sum / count;
      };
    },
  };
}
