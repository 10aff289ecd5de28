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
