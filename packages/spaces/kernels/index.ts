export { findBins, rankPoints, sortIntoBins } from './bins';
export { linkNeighbors } from './link';
export { linkPairs } from './pairs';
export { largestSize, placePoints, refreshPoints, resizePoints } from './points';
export { prunePairs } from './prune';
export { largestDrift, sketchPoints } from './sketches';
export { sieveNeighbors } from './sieve';
export { sortBySlot } from './slot-order';
