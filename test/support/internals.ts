// The few insides that tests look at, where no public entry point shows them.
/* oxlint-disable morula/layers */
export { heatChart, html, lineChart, page, toJson } from '@morula/analysis/internal';
export { engineOf, threefry } from '@morula/ecs-core/internal';
