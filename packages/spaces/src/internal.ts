// For morula's other packages. None of it is public.
export { periodOf } from './continuous/axis.js';
export { ContinuousSpace } from './continuous/continuous.js';
export { AXIS_NAMES, describePoints } from './continuous/position.js';
export { FIELD_FORMS, giveLocator } from './fields/forms.js';
export { FACE_SLACK } from './fields/medium.js';
export { ScalarField } from './fields/scalar-field.js';
export { SEARCH_OPTIONS } from './neighbors/search.js';
export { checkPositions } from './neighbors/neighbor-list.js';
export { toSize } from './neighbors/radius.js';
export { SlotOrder } from './neighbors/slot-order.js';
export { DiscreteSpace, type Members } from './discrete/discrete-space.js';
export { siteIn } from './discrete/forms.js';
export { Grid } from './grids/grid.js';
export { Layer } from './layers/layer.js';
export { Voronoi } from './meshes/voronoi.js';
export { Network } from './networks/network.js';
