export { pinBorder, stepExplicitly } from './diffusion/explicit';
export { eliminateInward, solveMiddle, substituteOutward } from './diffusion/last-axis';
export { sweepPlanes, sweepRows } from './diffusion/layers';
export { sweepLines, sweepRings } from './diffusion/rings';
export { applyExchange, prepareExchange } from './exchange';
export { moveAgents } from './mechanics/motion';
export { addPairForces } from './mechanics/pairs';
export { drawNormals } from './noise/normals';
