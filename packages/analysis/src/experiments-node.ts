export { fitLog } from './fitting/node/fit-log.js';
export type { ModelIdentity } from './runs/node/redis.js';
export { type QueueOptions, redisQueue } from './runs/node/redis-queue.js';
export { type Service, serveQueue } from './runs/node/serve-queue.js';
export { type PoolOptions, threadPool } from './runs/node/thread-pool.js';
export {
  type FolderSweepOptions,
  mergeShards,
  type Shard,
  sweepInto,
  type SweepReport,
} from './sweeps/node/sweep-folder.js';
