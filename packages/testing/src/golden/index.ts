export { assertGolden } from './compare.js';
export { type Golden, type GoldenOptions, recordGolden } from './record.js';
