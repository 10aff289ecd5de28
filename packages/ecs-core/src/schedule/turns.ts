import type { TurnsDescription } from '../backend/descriptions.js';
import { CompiledRule } from '../compiler/compiled-rule.js';
import { unportableIn } from '../compiler/source/unportable.js';
import { isTerm, Without } from '../components/component.js';
import type { Engine } from '../simulation/part.js';
import type { Domain } from './domains.js';
import { inputsFor, refresh } from './inputs.js';
import type { Context, Post } from './system.js';

export interface Turns {
  /** Takes the turns of a list, or without one of the numbers up to `count`. */
  readonly take: (context: Context, list: Int32Array | null, count: number) => void;
  describe(): TurnsDescription;
}

/** They are compiled if the rule can be, and else plain, which is the definition. */
export function turnsOf(
  engine: Engine,
  post: Post,
  domain: Domain,
  body: (...args: never[]) => unknown,
  own: object,
  simultaneous: boolean,
): Turns {
  const { outputs } = domain;
  const inputs = inputsFor(own, outputs === undefined);
  const turn = body as (...args: unknown[]) => unknown;
  const compile = (): CompiledRule => new CompiledRule(engine, post, domain, body, inputs, simultaneous);
  const compiled = domain.single ? undefined : compile();
  let analyst = compiled;
  // The compiler would declare them, and a table of agents must have the same columns without it.
  for (const input of Object.values(own))
    if (isTerm(input)) engine.store.catalog.declare(input instanceof Without ? input.excluded : input);

  function bindRandom(): void {
    inputs.random = simultaneous ? post.randomFor(0) : post.stream;
  }

  function takePlain(list: Int32Array | null, count: number): void {
    let me = 0;
    try {
      for (let k = 0; k < count; k++) {
        me = list === null ? k : list[k];
        if (!domain.members.contains(me)) continue;
        if (domain.spans) inputs.dt = domain.spans.view[me];
        if (simultaneous) {
          domain.enter(me);
          post.randomFor(domain.keyOf(me));
        } else if (engine.reorder) engine.stream = inputs.random = post.randomFor(domain.keyOf(me));
        if (outputs === undefined) turn(domain.argumentOf(me), inputs);
        else {
          outputs.open();
          turn(domain.argumentOf(me), outputs.argument, inputs);
          outputs.close(me);
        }
      }
    } catch (error) {
      domain.blame(post, me);
      throw error;
    }
  }

  function take(list: Int32Array | null, count: number): void {
    if (count > 0 && compiled?.prepare()) compiled.run(list, count);
    else takePlain(list, count);
    domain.verify?.();
  }

  post.rule = {
    prepare() {
      bindRandom();
      compiled?.prepare();
    },
    report() {
      bindRandom();
      if (compiled) return compiled.report();
      const unportable = unportableIn([body, ...Object.values(inputs)]);
      return { simultaneous: false, compiled: false, threaded: false, unportable };
    },
  };

  return {
    take(context, list, count) {
      refresh(inputs, context, outputs === undefined);
      if (!simultaneous && engine.reorder) {
        const turns = list?.slice(0, count) ?? new Int32Array(count).map((_, site) => site);
        engine.reorder(turns);
        return takePlain(turns, count);
      }
      if (!simultaneous) return take(list, count);
      engine.stream = inputs.random = post.randomFor(0);
      engine.store.isolation.run(() => take(list, count));
      engine.stream = context.random;
    },
    describe: () => ({
      name: post.name,
      simultaneous,
      query: domain.query,
      count: () => domain.count(),
      enter(context) {
        refresh(inputs, context, outputs === undefined);
        bindRandom();
      },
      analyze: () => (analyst ??= compile()).analyzed(),
    }),
  };
}
