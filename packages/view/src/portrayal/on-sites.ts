import type { DiscreteSpace } from '@morula/spaces';
import { Layer, ScalarField } from '@morula/spaces/internal';

/** A layer, or a substrate, which this package cannot import. */
export type OnSites = (Layer | ScalarField) & { readonly space: unknown };

export function isOnSites(part: unknown): part is OnSites {
  return (part instanceof Layer || part instanceof ScalarField) && 'space' in part;
}

/** The first layer or substrate of a space. */
export function firstOn(space: DiscreteSpace, added: readonly unknown[]): OnSites | undefined {
  return added.filter(isOnSites).find((part) => part.space === space);
}
