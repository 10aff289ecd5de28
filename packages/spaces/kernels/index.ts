export { findBins, sortIntoBins } from './bins';
export { linkNeighbors } from './link';
export { largestSize, placePoints, refreshPoints } from './points';
export { sketchPoints } from './sketches';
export { sieveNeighbors } from './sieve';
