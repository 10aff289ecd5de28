import { execFileSync, execSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { RunReport } from 'morula/cli';

export interface Settings {
  readonly rounds: number;
  readonly only: string;
  /** In millions. */
  readonly divisions: number;
  readonly physicell?: string;
  readonly parabiofvm?: string;
  readonly lammps: string;
  readonly mason?: string;
  readonly mesa?: string;
}

/** One run. Peers and probes print it as a line of JSON. */
export interface Reading {
  readonly seconds: number;
  readonly peakMB: number;
}

export const root = fileURLToPath(new URL('../../', import.meta.url));

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs the contenders in turn, so that a slow spell of the machine meets them all. Returns each one's medians. */
export function race<R extends Reading>(rounds: number, contenders: readonly (() => R)[]): R[] {
  const readings = Array.from({ length: rounds }, () => contenders.map((run) => run()));
  return readings[0].map((first, k) => {
    const numbers = Object.keys(first).filter(
      (key) => typeof first[key as keyof R] === 'number',
    ) as (keyof R)[];
    const medians = numbers.map((key) => [key, median(readings.map((round) => round[k][key] as number))]);
    return { ...first, ...Object.fromEntries(medians) };
  });
}

function parseReading<R extends Reading>(source: string, output: string): R {
  const line = output.split('\n').findLast((text) => text.startsWith('{'));
  const reading = JSON.parse(line ?? '{}') as R;
  if (reading.seconds > 0) return reading;
  throw new Error(`${source} must print a line of JSON with "seconds" and "peakMB", but printed: ${output}`);
}

/** Runs a peer that the user built. Each `{name}` in the command stands for that value. */
export function runPeer(command: string, values: Record<string, string | number>): Reading {
  const filled = command.replaceAll(/\{(\w+)\}/g, (all, name: string) => String(values[name] ?? all));
  return parseReading(filled, execSync(filled, { encoding: 'utf8' }));
}

/** Runs a script of `bench/probes`. */
export function runProbe<R extends Reading>(name: string, ...args: string[]): R {
  const script = fileURLToPath(new URL(`probes/${name}.js`, import.meta.url));
  return parseReading(name, execFileSync(process.execPath, [script, ...args], { encoding: 'utf8' }));
}

/** Runs a built-in model through `morula run`. */
export function reportOf(model: string, threads: number, ...flags: string[]): RunReport {
  const args = [
    `${root}bin/morula.js`,
    'run',
    model,
    '--seed',
    '1',
    '--threads',
    String(threads),
    '--json',
    ...flags,
  ];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as RunReport;
}

/** Times the stepping of a built-in model, as `morula run` reports it. */
export function runMorula(model: string, threads: number, ...flags: string[]): Reading {
  const report = reportOf(model, threads, ...flags);
  return { seconds: report.seconds.stepping, peakMB: report.peakMemoryMB };
}
