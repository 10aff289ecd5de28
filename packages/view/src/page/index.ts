export type { Downloads } from './host/session.js';
export { hostModel } from './host/host.js';
export { mountView, type View, type ViewOptions, type ViewSource } from './mount.js';
export type { Trace } from './protocol.js';
