import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The code in a page. A first line such as `// model.ts` names its file, for the page's other samples to import. */
function samplesIn(page) {
  const markdown = readFileSync(join(ROOT, page), 'utf8');
  return Array.from(
    markdown.matchAll(/^ *```(?:[jt]s|typescript|javascript)\b.*\n([^]*?)^ *```/gm),
    (match) => {
      const line = markdown.slice(0, match.index).split('\n').length;
      return { page, line, code: match[1], name: /^\/\/ ([\w.-]+\.ts)\n/.exec(match[1])?.[1] };
    },
  );
}

/**
 * Writes every sample of the manual into a folder of its own, inside the package so that `morula` resolves. Beside
 * it lie the named samples of the README, and those that come before it on its page.
 */
export function writeSamples() {
  mkdirSync(join(ROOT, 'out'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, 'out', 'samples-'));
  const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const all = ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap(samplesIn);
  const samples = all.map((sample, index) => {
    const own = join(folder, `${basename(sample.page, '.md')}-${sample.line}`);
    mkdirSync(own);
    for (const { page, name, code } of all.slice(0, index))
      if (name && ['README.md', sample.page].includes(page)) writeFileSync(join(own, name), code);
    const file = join(own, sample.name ?? 'sample.ts');
    writeFileSync(file, sample.code);
    return { ...sample, file };
  });
  return { folder, samples };
}
