export { pinBorder, stepExplicitly } from './diffusion/explicit';
export { eliminateInward, solveMiddle, substituteOutward } from './diffusion/last-axis';
export { sweepInward, sweepPlanes, sweepRows } from './diffusion/layers';
export { copyChanges } from './changes';
export { applyExchange, prepareExchange, rankCells } from './exchange';
export { moveAgents } from './mechanics/motion';
export { sumPairForces } from './mechanics/pairs';
export { addSums, addWrappedSums } from './mechanics/sums';
export { drawNormals } from './noise/normals';
