import { bounded, finite } from './bounds.js';
import { conserved } from './conserved.js';
import { monotonic } from './monotonic.js';
import { each, holds } from './predicates.js';
import { references } from './references.js';

/** Makes invariants, for `sim.assert`. */
export const invariant = {
  /** The sum of its values stays the same. `scale` is the size of a function's terms, if those cancel. */
  conserved,
  /** Each value is finite, and within `min` and `max`. */
  bounded,
  /** No value is NaN or infinite; without a quantity, in any field or layer. */
  finite,
  /** No agent's or site's value ever falls, nor a function's. */
  neverFalls: monotonic('neverFalls()', 1),
  neverRises: monotonic('neverRises()', -1),
  /** None points to a removed agent. With options: none is null, each is returned, or each target has a component. */
  references,
  /** Any test of the whole model. */
  holds,
  /** Any test of each of some agents. */
  each,
};
