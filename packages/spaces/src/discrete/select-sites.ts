import { InputError } from '@morula/ecs-core';
import { checkFunction, checkOptions, show } from '@morula/ecs-core/internal';
import type { SiteSpace } from '../layers/layer.js';
import type { DiscreteSpace } from './discrete-space.js';
import type { Site } from './topology.js';

/** A value for each site: a layer, or a function. */
export type SiteValues<T> = { at(site: Site): T } | ((site: Site) => T);

/** For `selectSites`: a site must meet all that are given. */
export interface SiteSelection {
  /** Only these, such as a neighborhood. */
  readonly among?: Iterable<Site>;
  /** Only where this is true: a layer, or an array with an entry for each site. */
  readonly mask?: SiteValues<boolean> | ArrayLike<boolean | number>;
  /** Only the empty sites, or only the others. */
  readonly empty?: boolean;
  /** Any test, such as one on several layers. */
  readonly where?: (site: Site) => boolean;
  /** Of those that are left, all that share the highest value. */
  readonly highest?: SiteValues<number>;
  /** Then the same for the lowest. */
  readonly lowest?: SiteValues<number>;
}

type AnySpace = SiteSpace & Pick<DiscreteSpace, 'isEmpty'>;

function readerOf<T>(space: AnySpace, what: string, values: SiteValues<T> | ArrayLike<T>): (site: Site) => T {
  if (typeof values === 'function') return (site) => values(site);
  if (typeof values === 'object' && values !== null && 'length' in values) {
    if (values.length === space.end) return (site) => values[site];
    throw new InputError(
      `The option ${what} has ${values.length} entries for ${space.end} sites. Give one each.`,
    );
  }
  if ((values as { space?: unknown })?.space === space) return (site) => values.at(site);
  throw new InputError(`The option ${what} must be a layer of this space, or a function of the site.`);
}

function extremes(sites: Site[], read: (site: Site) => number, sign: number): Site[] {
  const values = sites.map((site) => {
    const value = read(site);
    if (typeof value === 'number' && !Number.isNaN(value)) return sign * value;
    throw new InputError(`The value at site ${site} is ${show(value)}, which has no rank.`);
  });
  const best = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return sites.filter((_, k) => values[k] === best);
}

export function selectSites(space: AnySpace, selection: SiteSelection): Site[] {
  checkOptions('selectSites()', selection, ['among', 'mask', 'empty', 'where', 'highest', 'lowest']);
  const { among, mask, empty, where, highest, lowest } = selection;
  if (among !== undefined && !among?.[Symbol.iterator])
    throw new InputError(`The option among must be a list of sites, but is ${show(among)}.`);
  if (empty !== undefined && typeof empty !== 'boolean')
    throw new InputError(`The option empty must be true or false, but is ${show(empty)}.`);
  let sites =
    among === undefined
      ? space.sites()
      : Array.from(new Set(among), (site) => space.board.checkSite(site)).toSorted((a, b) => a - b);
  if (mask !== undefined) {
    const read = readerOf<unknown>(space, 'mask', mask);
    sites = sites.filter((site) => {
      const value = read(site);
      if (typeof value === 'boolean' || typeof value === 'number') return value;
      throw new InputError(`The mask is ${show(value)} at site ${site}. It must be true or false.`);
    });
  }
  if (empty !== undefined) sites = sites.filter((site) => space.isEmpty(site) === empty);
  if (where !== undefined) {
    checkFunction("The option 'where'", where);
    sites = sites.filter((site) => where(site));
  }
  if (highest !== undefined) sites = extremes(sites, readerOf(space, 'highest', highest), 1);
  return lowest === undefined ? sites : extremes(sites, readerOf(space, 'lowest', lowest), -1);
}
