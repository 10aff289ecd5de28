import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type Seed } from '@morula/ecs-core';
import type { ParamSet } from '../../designs/range.js';
import { toJson } from '../../json/to-json.js';
import type { Plan } from '../../runs/job.js';
import type { ModelIdentity } from '../../runs/node/redis.js';
import type { Study } from '../study.js';

/** What `sweep.json` holds: all that decides a sweep's results. */
export interface Manifest {
  readonly format: 1;
  readonly model: ModelIdentity;
  readonly seed: Seed;
  /** Those that are not varied. */
  readonly params: ParamSet;
  readonly varied: readonly string[];
  /** The number of cases, and a hash of all their values. */
  readonly cases: number;
  readonly design: string;
  readonly repeats: number;
  readonly plan: Omit<Plan, 'timeout' | 'memoryLimitMB'>;
}

export const MANIFEST = 'sweep.json';

export function manifestOf(
  { model, seed, fixed, cases, repeats, plan }: Study,
  identity: ModelIdentity,
): Manifest {
  const hash = createHash('sha256');
  for (let index = 0; index < cases.size; index++) hash.update(toJson(cases.at(index)));
  const others = Object.entries(model.params).filter(([name]) => !cases.names.includes(name));
  const { steps, until, stopWhen, every, agents } = plan;
  return {
    format: 1,
    model: { name: identity.name, version: identity.version },
    seed,
    params: Object.fromEntries(others.map(([name, declared]) => [name, fixed[name] ?? declared.default])),
    varied: cases.names,
    cases: cases.size,
    design: hash.digest('hex'),
    repeats,
    plan: { steps, until, stopWhen, every, agents },
  };
}

/** It has the length of a run's id, and marks each frame of the sweep's journals. */
export const idOf = (manifest: Manifest): string =>
  createHash('sha256').update(toJson(manifest)).digest('hex').slice(0, 36);

export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) return undefined;
  let manifest: Manifest | undefined;
  try {
    manifest = JSON.parse(readFileSync(path, 'utf8')) as Manifest;
  } catch {
    // It is refused below.
  }
  if (
    manifest?.format === 1 &&
    Array.isArray(manifest.varied) &&
    Number.isInteger(manifest.cases * manifest.repeats)
  )
    return manifest;
  throw new InputError(
    `'${path}' is damaged, or of a newer morula. Choose another folder, or update morula.`,
  );
}

const NOUNS = {
  model: 'model, or version of it',
  seed: 'seed',
  params: 'set of fixed parameters',
  varied: 'design',
  cases: 'design',
  design: 'design',
  repeats: 'number of repeats',
  plan: 'length of run, or way of recording',
};

/** What the first has that the second lacks, as in "another seed"; undefined if they are one sweep. */
export function differenceOf(a: Manifest, b: Manifest): string | undefined {
  const key = (Object.keys(NOUNS) as (keyof typeof NOUNS)[]).find(
    (name) => toJson(a[name]) !== toJson(b[name]),
  );
  return key && `another ${NOUNS[key]}`;
}
