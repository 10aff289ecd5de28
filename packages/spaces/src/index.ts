export { type Axis, open, periodic, walled } from './continuous/axis.js';
export { continuous, type ContinuousSpace, type Space } from './continuous/continuous.js';
export { radiusOfGyration } from './continuous/gyration.js';
export { type Point, Position } from './continuous/position.js';
export { field, type FieldOptions, type Fill, type ScalarField } from './fields/scalar-field.js';
export {
  type NeighborList,
  neighborList,
  type NeighborOptions,
  type Pair,
} from './neighbors/neighbor-list.js';
export { type Radius, sphereRadius } from './neighbors/radius.js';
