import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../installation.js';

const PACKAGE = /^.*[\\/]node_modules[\\/](?!@morula)(@[^\\/]+[\\/])?[^\\/]+/;

function noticeOf(folder: string): string {
  const manifest = join(folder, 'package.json');
  const { name, version, license } = JSON.parse(readFileSync(manifest, 'utf8')) as Record<
    string,
    string | undefined
  >;
  const read = (pattern: RegExp): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && pattern.test(entry.name))
      .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  const own = read(/^(licen[sc]e|copying|notice)/i);
  // Some have theirs only at the end of their README.
  const texts =
    own.length > 0
      ? own
      : read(/^readme/i).flatMap((text) => /^#* *licen[sc]e\b[^]*/im.exec(text)?.[0] ?? []);
  return [`${name} ${version}${typeof license === 'string' ? ` (${license})` : ''}`, ...texts].join('\n\n');
}

/** The licenses of morula, and of every package that one of these files belongs to. */
export function noticesFor(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => PACKAGE.exec(file)?.[0] ?? []));
  const others = [...folders].filter((folder) => folder !== root && existsSync(join(folder, 'package.json')));
  return [noticeOf(root), ...others.map(noticeOf).toSorted()].join(`\n\n${'-'.repeat(72)}\n\n`);
}
