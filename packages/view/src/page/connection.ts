import type { Model } from '@morula/ecs-core';
import { answer } from './host/host.js';
import { Session } from './host/session.js';
import type { Calls, Reply, Request, Trace } from './protocol.js';

/** A model, which then runs on the page's own thread; or a function that starts a worker which calls `hostModel`. */
export type ViewSource = Model | (() => Worker | Promise<Worker>);

/** An error on the other side. */
export class HostError extends Error {
  constructor(
    message: string,
    readonly trace: Trace,
  ) {
    super(message);
  }
}

/** What the calls of a connection throw once it has been closed. */
export class Closed extends Error {
  constructor() {
    super('The view has been disposed, or has started again.');
  }
}

interface Line {
  send(request: Request): void;
  close(): void;
}

/** The page's end of the line to a model. */
export class Connection {
  private readonly line: Promise<Line>;
  private readonly waiting = new Map<
    number,
    { resolve(result: never): void; reject(error: unknown): void; since: number }
  >();
  private calls = 0;
  private failure: unknown;

  constructor(source: ViewSource) {
    this.line = typeof source === 'function' ? this.toWorker(source) : Promise.resolve(this.toModel(source));
    this.line.catch((error: unknown) => this.fail(error));
  }

  /** The ms for which the oldest call has waited; Infinity if the line is dead. */
  get silence(): number {
    const [oldest] = this.waiting.values();
    return this.failure ? Infinity : oldest ? performance.now() - oldest.since : 0;
  }

  call<K extends keyof Calls>(call: K, ...args: Parameters<Calls[K]>): Promise<ReturnType<Calls[K]>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const id = this.calls++;
      this.waiting.set(id, { resolve, reject, since: performance.now() });
      this.line.then((line) => line.send({ id, call, args })).catch(reject);
    });
  }

  close(): void {
    this.fail(new Closed());
    this.line.then((line) => line.close()).catch(() => {});
  }

  private receive(reply: Reply): void {
    const call = this.waiting.get(reply.id);
    this.waiting.delete(reply.id);
    if ('result' in reply) call?.resolve(reply.result as never);
    else call?.reject(new HostError(reply.message, reply.trace));
  }

  private fail(error: unknown): void {
    this.failure = error;
    for (const call of this.waiting.values()) call.reject(error);
    this.waiting.clear();
  }

  private async toWorker(start: () => Worker | Promise<Worker>): Promise<Line> {
    const worker = await start();
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.receive(data));
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      const { message = 'The worker did not start. Check its address.', filename, lineno, colno } = event;
      this.fail(
        new HostError(message, {
          stack: (event.error as Error | null)?.stack ?? `${filename}:${lineno}:${colno}`,
        }),
      );
    });
    return { send: (request) => worker.postMessage(request), close: () => worker.terminate() };
  }

  private toModel(model: Model): Line {
    const session = Promise.resolve().then(() => new Session(model));
    session.catch(() => {});
    return {
      send: (request) => void answer(session, request).then((reply) => this.receive(reply)),
      close: () => void session.then((own) => own.dispose()).catch(() => {}),
    };
  }
}
