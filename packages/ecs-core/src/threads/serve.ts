import {
  type Board,
  Job,
  type KernelFunction,
  type Mail,
  reportDeath,
  runChunks,
  SCRIPT,
  State,
  Word,
} from './board.js';
import { Spinner } from './spinner.js';

/** A worker's side of the board. It returns what to call with each piece of mail. */
export function serve(board: Board, thread: number): (mail: Mail) => void {
  const { job } = board;
  const seat = board.seats[thread];
  const { words } = seat;
  /** By memory, then by module. */
  const kernels = new Map<number, KernelFunction[][]>();
  const args: number[] = [0, 0, 0];
  const spinner = new Spinner();
  let script: KernelFunction;
  const hasMail = (): boolean => Atomics.load(words, Word.mailSent) !== Atomics.load(words, Word.mailRead);

  function work(): void {
    args.length = 3 + job[Job.arity];
    for (let k = 3; k < args.length; k++) args[k] = job[Job.args + k - 3];
    const kernel =
      job[Job.module] === SCRIPT ? script : kernels.get(job[Job.memory])![job[Job.module]][job[Job.kernel]];
    seat.result[0] = runChunks(board, thread, kernel, args);
    Atomics.store(words, Word.state, State.idle);
    Atomics.notify(words, Word.state);
  }

  /** Takes jobs until there is mail, which arrives only through the event loop. */
  function takeJobs(): void {
    for (;;) {
      const bell = Atomics.load(words, Word.bell);
      if (hasMail()) return;
      if (Atomics.compareExchange(words, Word.state, State.offered, State.working) === State.offered) {
        // The job may have come, with its mail, since the last look.
        if (hasMail()) return void Atomics.store(words, Word.state, State.offered);
        work();
      }
      if (!spinner.sawChange(words, Word.bell, bell, job[Job.spin])) Atomics.wait(words, Word.bell, bell);
    }
  }

  async function read(mail: Mail): Promise<void> {
    if ('script' in mail) {
      // Only a model with threaded rules pays for loading this.
      const { openScript } = await import('../compiler/threads/script-job.js');
      script = await openScript(mail.script, words.subarray(Word.pulse));
    } else {
      const { memoryId, memory, moduleId, module, kernelNames, keep } = mail;
      for (const id of kernels.keys()) if (!keep.includes(id)) kernels.delete(id);
      const { exports } = new WebAssembly.Instance(module, { env: { memory } });
      const modules = kernels.get(memoryId) ?? [];
      modules[moduleId] = kernelNames.map((name) => exports[name] as KernelFunction);
      kernels.set(memoryId, modules);
    }
    Atomics.add(words, Word.mailRead, 1);
    takeJobs();
  }

  let reading = Promise.resolve();
  return (mail) => {
    reading = reading.then(() => read(mail)).catch((error) => reportDeath(seat, String(error)));
  };
}
