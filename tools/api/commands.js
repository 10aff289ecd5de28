// Lists the commands with their options, and the built-in models with their parameters.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './modules.js';

/** @param {string[]} args */
const morula = (...args) =>
  execFileSync(process.execPath, [join(root, 'bin/morula.js'), ...args], { encoding: 'utf8' });

/**
 * The first column of a section of a help text.
 * @param {string} help
 * @param {string} heading
 */
function itemsUnder(help, heading) {
  const section = help.split(`\n${heading}:\n`)[1].split('\n\n')[0];
  return Array.from(section.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm), ([, item]) => item);
}

export function listCommands() {
  return itemsUnder(morula('--help'), 'Commands')
    .filter((usage) => !usage.startsWith('help'))
    .map((usage) =>
      [usage, ...itemsUnder(morula(usage.split(' ')[0], '--help'), 'Options').toSorted()].join('\n    '),
    )
    .join('\n\n');
}

export function listModels() {
  /** @type {{ name: string, params: Record<string, { description?: string }> }[]} */
  const models = JSON.parse(morula('list', '--json'));
  return models
    .map(({ name, params }) => {
      const lines = Object.entries(params).map(
        ([key, { description, ...rest }]) => `${key} ${JSON.stringify(rest)}`,
      );
      return [name, ...lines].join('\n    ');
    })
    .join('\n\n');
}
