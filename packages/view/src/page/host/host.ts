import type { Model } from '@morula/ecs-core';
import { messageOf, placeInRule } from '@morula/ecs-core/internal';
import type { Frame, Reply, Request, Trace } from '../protocol.js';
import { type Downloads, Session } from './session.js';

function traceOf(error: unknown): Trace {
  if (!(error instanceof Error)) return { stack: '' };
  const inner = traceOf(error.cause);
  return { stack: `${inner.stack}\n${error.stack}`, rule: inner.rule ?? placeInRule(error) };
}

export async function answer(session: Promise<Session>, { id, call, args }: Request): Promise<Reply> {
  try {
    const own = await session;
    return { id, result: (own[call] as (...given: unknown[]) => unknown)(...args) };
  } catch (error) {
    return { id, message: messageOf(error), trace: traceOf(error) };
  }
}

/** What a frame can give away. A copy would cost the page milliseconds. */
function spareIn({ layers, panels }: Frame): Transferable[] {
  const arrays = layers.filter(({ ids }) => ids).flatMap((layer): unknown[] => Object.values(layer).flat());
  const buffers = arrays.flatMap((array) => (ArrayBuffer.isView(array) ? [array.buffer as ArrayBuffer] : []));
  return [
    ...new Set(buffers),
    ...panels.flatMap(({ content }) => (content instanceof ImageBitmap ? [content] : [])),
  ];
}

/** Call it in a worker, to run a model there for `mountView`. With a promise, an error in loading the model shows in the page. */
export function hostModel(
  model: Model | Promise<Model>,
  { downloads }: { readonly downloads?: Downloads } = {},
): void {
  // The frame in the user's file can lie deep below ours.
  Error.stackTraceLimit = 50;
  const session = Promise.resolve(model).then((loaded) => new Session(loaded, downloads));
  session.catch(() => {});
  globalThis.addEventListener('message', ({ data }: MessageEvent<Request>) => {
    void answer(session, data).then((reply) =>
      globalThis.postMessage(reply, {
        transfer: data.call === 'act' && 'result' in reply ? spareIn(reply.result as Frame) : [],
      }),
    );
  });
}
