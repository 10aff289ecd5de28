import { spawn } from 'node:child_process';
import { InputError, type ParamValue } from '@morula/ecs-core';
import { resolveParams } from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import { loadModel } from '../load/load-model.js';
import { addStartOptions, MODEL_ARGUMENT, type ParamFlags, paramsFrom, wholeNumber } from './arguments.js';

interface Flags extends ParamFlags {
  readonly seed?: string;
  readonly port?: number;
  readonly open: boolean;
  readonly out: string;
  readonly overwrite?: boolean;
}

/** Without such flags the model is not loaded here, so that a broken one shows its error in the page. */
async function paramsFor(
  name: string | undefined,
  flags: Flags,
): Promise<Record<string, ParamValue> | undefined> {
  if (flags.set === undefined && flags.params === undefined) return undefined;
  if (name === undefined)
    throw new InputError('--set and --params are for one model, so name that: morula view <model>.');
  const { params: declared } = await loadModel(name);
  const params = await paramsFrom(declared, flags);
  resolveParams(declared, params);
  return params;
}

/** Where there is no browser, the printed address must do. */
function openInBrowser(url: string): void {
  const program =
    ({ darwin: 'open', win32: 'explorer' } as Record<string, string>)[process.platform] ?? 'xdg-open';
  spawn(program, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

export function addView(program: Command): void {
  addStartOptions(
    program
      .command('view')
      .description('run a model in the browser; without one, a gallery of the examples')
      .argument('[model]', MODEL_ARGUMENT),
  )
    .option(
      '--port <n>',
      'the first port to try (default: 4747)',
      wholeNumber('--port', { min: 0, max: 65_535 }),
    )
    .option('--no-open', 'only print the address')
    .action(async (name: string | undefined, flags: Flags) => {
      const { serveView } = await import('../view/serve-view.js');
      const server = await serveView(name, {
        port: flags.port,
        seed: flags.seed,
        params: await paramsFor(name, flags),
      });
      console.log(`${name ?? 'The gallery'} is at ${server.url}\nCtrl-C ends it.`);
      if (flags.open && process.stdout.isTTY) openInBrowser(server.url);
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
    });
}

export function addExport(program: Command): void {
  addStartOptions(
    program
      .command('export')
      .description('write the view as one HTML file that works with no network')
      .argument('<model>', MODEL_ARGUMENT),
  )
    .requiredOption('--out <file>', 'the file to write')
    .option('--overwrite', 'replace a file that is no export')
    .action(async (name: string, flags: Flags) => {
      const { exportView } = await import('../view/export-view.js');
      const { out, overwrite, seed } = flags;
      const bytes = await exportView(name, { out, overwrite, seed, params: await paramsFor(name, flags) });
      console.log(`Wrote ${out} (${Math.round(bytes / 1000)} kB).`);
    });
}
