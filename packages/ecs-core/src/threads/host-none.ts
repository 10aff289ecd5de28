import type { ThreadHost } from './host.js';

/** In a page, kernels run on the calling thread. */
export const host: ThreadHost = { cores: 1, inCrew: false };
