// The seed and the parameters in a link, as in `#seed=1&size=40`. A parameter that is called seed is `.seed` there.
import type { Params } from '@morula/ecs-core';
import type { Settings } from './protocol.js';

/** Undefined if the link holds none. They are all still text. */
export function settingsIn({ hash, search }: Location): Partial<Settings> | undefined {
  const pairs = [...new URLSearchParams(hash.length > 1 ? hash.slice(1) : search)];
  if (pairs.length === 0) return undefined;
  const seed = pairs.findLast(([name]) => name === 'seed')?.[1];
  const params = pairs
    .filter(([name]) => name !== 'seed')
    .map(([name, value]) => [name.replace(/^\./, ''), value]);
  return { ...(seed !== undefined && { seed }), params: Object.fromEntries(params) as Settings['params'] };
}

/** Parameters at their defaults are left out. */
export function hashOf({ seed, params }: Settings, declared: Params): string {
  const changed = Object.entries(params).filter(([name, value]) => value !== declared[name]?.default);
  const pairs = changed.map(([name, value]) => [name.replace(/^(seed$|\.)/, '.$1'), String(value)]);
  return `#${new URLSearchParams([['seed', String(seed)], ...pairs]).toString()}`;
}

/** In ms. Browsers ignore a page that changes its address much more often, as a dragged slider would. */
const PAUSE = 350;

/** Keeps the page's address up to date. */
export class Address {
  private due: string | undefined;
  private isPausing = false;

  constructor(private readonly signal: AbortSignal) {}

  show(hash: string): void {
    this.due = hash;
    if (!this.isPausing) this.write();
  }

  private write(): void {
    const { due } = this;
    this.due = undefined;
    this.isPausing = due !== undefined && due !== location.hash && !this.signal.aborted;
    if (!this.isPausing) return;
    setTimeout(() => this.write(), PAUSE);
    try {
      history.replaceState(null, '', `${location.href.split(/[?#]/)[0]}${due}`);
    } catch {
      // A page in a sandbox, such as a mail's preview, has no address to change.
    }
  }
}
