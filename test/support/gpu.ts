import { execFileSync } from 'node:child_process';
import { gpu } from 'morula/gpu';

/** A real WebGPU adapter, which may be software; undefined where there is none, so that tests are skipped by name. */
export const backend = await gpu({ software: true }).catch((error) => {
  if (/no GPU adapter|needs the package/.test(error.message)) return undefined;
  throw error;
});

function findChromium() {
  try {
    return process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  } catch {
    return undefined;
  }
}

/** The path of the program; undefined where it is missing. */
export const chromium = findChromium();
