export { type Axis, open, periodic, walled } from './continuous/axis.js';
export { continuous, type ContinuousSpace, type Space } from './continuous/continuous.js';
export { radiusOfGyration } from './continuous/gyration.js';
export { type Point, Position } from './continuous/position.js';
export type { Border, Borders } from './fields/borders.js';
export type { Face, Medium } from './fields/medium.js';
export { crossingOfLines, projectOnLine, projectOnSegment } from './geometry/lines.js';
export { closestPoints, type Segment } from './geometry/rods.js';
export type { SearchOptions } from './neighbors/search.js';
export { field, type FieldOptions, type Fill, type ScalarField, type Speed } from './fields/scalar-field.js';
export {
  type NeighborList,
  neighborList,
  type NeighborOptions,
  type Pair,
} from './neighbors/neighbor-list.js';
export { type Radius, sphereRadius } from './neighbors/radius.js';
export type { Offset } from './continuous/continuous.js';
export type { Capacity } from './discrete/board.js';
export { discrete } from './discrete/own-shape.js';
export {
  type DiscreteOptions,
  type DiscreteSpace,
  type NeighborhoodOptions,
  type Place,
} from './discrete/discrete-space.js';
export type { SiteSelection } from './discrete/select-sites.js';
export type { Site, Topology } from './discrete/topology.js';
export type { Grid, GridOptions } from './grids/grid.js';
export { hexGrid } from './grids/hexagonal.js';
export { grid, type SquareGridOptions } from './grids/square.js';
export { type Layer, layer } from './layers/layer.js';
export { type Voronoi, voronoi, type VoronoiOptions } from './meshes/voronoi.js';
export { preferentialAttachment, randomGraph, smallWorld } from './networks/generators.js';
export type { Edge, Graph, GraphSource, NodeName } from './networks/graph.js';
export { type Network, network, type NetworkOptions } from './networks/network.js';
export { noOverlap, type OverlapOptions } from './no-overlap.js';
