export { sweepLastAxis, sweepPlanes, sweepRows } from './diffusion/solver';
export { applyExchange, prepareExchange } from './exchange';
export { moveAgents } from './mechanics/motion';
export { addPairForces } from './mechanics/pairs';
