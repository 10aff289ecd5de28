import { InputError } from '@morula/ecs-core';
import { checkFunction, checkOptions } from '@morula/ecs-core/extend';
import type { DiscreteSpace } from './discrete-space.js';
import type { Site } from './topology.js';

/** A value for each site: a layer, or a function. */
export type SiteValues<T> = { at(site: Site): T } | ((site: Site) => T);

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

type AnySpace = Pick<DiscreteSpace, 'end' | 'sites' | 'board' | 'isEmpty'>;

function readerOf<T>(space: AnySpace, what: string, values: SiteValues<T> | ArrayLike<T>): (site: Site) => T {
  if (typeof values === 'function') return values;
  if (values && 'length' in values) {
    if (values.length === space.end) return (site) => values[site];
    throw new InputError(
      `The option ${what} has ${values.length} entries for ${space.end} sites. Give one each.`,
    );
  }
  if ((values as { space?: unknown })?.space === space) return (site) => values.at(site);
  throw new InputError(`The option ${what} must be a layer of this space, or a function of the site.`);
}

function extremes(sites: Site[], read: (site: Site) => number, sign: number): Site[] {
  const values = sites.map((site) => sign * read(site));
  const odd = values.findIndex((value) => Number.isNaN(value));
  if (odd >= 0)
    throw new InputError(`The value at site ${sites[odd]} is ${read(sites[odd])}, which has no rank.`);
  const best = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return sites.filter((_, k) => values[k] === best);
}

export function selectSites(space: AnySpace, selection: SiteSelection): Site[] {
  checkOptions('selectSites()', selection, ['among', 'mask', 'empty', 'where', 'highest', 'lowest']);
  const { among, mask, empty, where, highest, lowest } = selection;
  let sites =
    among === undefined
      ? space.sites()
      : Array.from(new Set(among), (site) => space.board.checkSite(site)).toSorted((a, b) => a - b);
  if (mask !== undefined) sites = sites.filter(readerOf<unknown>(space, 'mask', mask));
  if (empty !== undefined) sites = sites.filter((site) => space.isEmpty(site) === Boolean(empty));
  if (where !== undefined) {
    checkFunction("The option 'where'", where);
    sites = sites.filter((site) => where(site));
  }
  if (highest !== undefined) sites = extremes(sites, readerOf(space, 'highest', highest), 1);
  return lowest === undefined ? sites : extremes(sites, readerOf(space, 'lowest', lowest), -1);
}
