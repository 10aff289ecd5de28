import { type Context, type Field, InputError, type System } from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, sumOf } from '@morula/ecs-core/extend';
import type { Site } from '@morula/spaces';
import { Culture } from '../culture/culture.js';
import { Substrate } from './substrate.js';

export interface SupplyOptions {
  /**
   * A concentration, or a function that gives it at each step. Or a field: then each agent that has it is a source, on
   * its own site, and a culture takes their mean.
   */
  readonly level: number | ((context: Context) => number) | Field<number, Float64Array>;
  /** On a lattice, where the sources are, unless they are agents. Cells can stand there too. */
  readonly sites?: Iterable<Site>;
}

/** Fixed sources, such as vessels: sets a substrate to their level where they are. Schedule it before `diffuse`. */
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
  if (typeof level !== 'function' && !(level instanceof FieldClass)) checkNumber(what, level, { min: 0 });
  const sites = Array.from(options.sites ?? [0], (site) => (options.sites ? field.indexOf(site) : site));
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
      const sources = engine.sim.agents(level.owner);
      return () => {
        const levels = sources.values(level).map((value) => checkNumber(what, value, { min: 0 }));
        if (!(domain instanceof Culture))
          sources.slots().forEach((slot, k) => (field.values[domain.board.siteOf(slot)] = levels[k]));
        else if (levels.length > 0) field.values[0] = sumOf(levels) / levels.length;
      };
    },
  };
}
