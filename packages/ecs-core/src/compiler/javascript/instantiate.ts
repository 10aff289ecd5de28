import { math } from '../../math/math.js';
import type { Compiled, Script } from './emit.js';

type Factory = (texts: readonly string[], portable: typeof math) => Compiled;

/** One text gives one function, so that what the engine has optimized serves every later simulation. */
const factories = new Map<string, Factory>();
const MAX_FACTORIES = 2000;

/** Throws an `EvalError` where a page forbids generated code. */
export function instantiate({ code, texts }: Pick<Script, 'code' | 'texts'>): Compiled {
  let factory = factories.get(code);
  if (!factory) {
    if (factories.size >= MAX_FACTORIES) factories.clear();
    // oxlint-disable-next-line typescript/no-implied-eval -- the code holds no text of a user's
    factories.set(code, (factory = new Function('texts', 'math', code) as Factory));
  }
  return factory(texts, math);
}
