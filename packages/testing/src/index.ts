export * from './golden/index.js';
export * from './matchers.js';
export * from './statistics/index.js';
