import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { addCheck } from './commands/check.js';
import { addExplain } from './commands/explain.js';
import { addFit } from './commands/fit.js';
import { addList } from './commands/list.js';
import { addNew } from './commands/new.js';
import { addRun } from './commands/run.js';
import { addSensitivity } from './commands/sensitivity.js';
import { addSweep } from './commands/sweep.js';
import { addExport, addView } from './commands/view.js';
import { addWorker } from './commands/worker.js';
import { version } from './installation.js';
import { explainError } from './terminal/explain-error.js';

/** A mistyped command may put the address of a queue where a message repeats it. */
function withoutPasswords(text: string, args: readonly string[]): string {
  const secrets = args.flatMap((arg) => /rediss?:\/*(.+@)/is.exec(arg)?.[1] ?? []);
  return secrets
    .reduce((rest, secret) => rest.replaceAll(secret, '***@'), text)
    .replaceAll(/(rediss?:\/\/)(?!user:password@)\S*@/g, '$1***@');
}

/** Runs the command line, and sets the exit status: 0 done, 1 the model failed, 2 the call or an input was wrong. */
export async function main(args: readonly string[]): Promise<void> {
  // The frame in the user's file can lie deep below ours.
  Error.stackTraceLimit = 50;
  // A reader that has seen enough, such as `head`, is no fault of the run.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  const program = new Command('morula')
    .description('Runs agent-based models and populations of cells.')
    .version(version)
    .showHelpAfterError("See 'morula --help', or 'morula <command> --help'.")
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text, args)) })
    .exitOverride();
  addNew(program);
  addList(program);
  addRun(program);
  addExplain(program);
  addSweep(program);
  addWorker(program);
  addFit(program);
  addSensitivity(program);
  addCheck(program);
  addView(program);
  addExport(program);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const { message, status } = explainError(error);
    console.error(withoutPasswords(process.env.MORULA_DEBUG ? inspect(error) : message, args));
    process.exitCode = status;
  }
}
