import type { Query } from '../agents/query.js';
import { CompiledRule } from '../compiler/compiled-rule.js';
import { isTerm, Without } from '../components/component.js';
import type { Block } from '../memory/memory.js';
import type { Engine } from '../simulation/engine.js';
import { inputsFor, refresh } from './inputs.js';
import type { Context, Post } from './system.js';

/** Those for whom a rule runs: agents, known by their slots, or sites. */
export interface Domain {
  /** Undefined for sites. */
  readonly query: Query | undefined;
  readonly members: { contains(me: number): boolean };
  /** Each one's `dt`, where they have intervals of their own. */
  readonly spans?: Block<Float64Array>;
  /** The rule's first argument. */
  argumentOf(me: number): unknown;
  /** What a simultaneous rule's draws depend on. */
  keyOf(me: number): number;
  /** In a simultaneous rule, tells the isolation whose turn it is. */
  enter(me: number): void;
  blame(post: Post, me: number): void;
}

/**
 * Returns what takes the turns of a list, or without one of the numbers up to `count`: compiled if the rule can be,
 * and else plain, which is the definition.
 */
export function turnsOf(
  engine: Engine,
  post: Post,
  domain: Domain,
  body: (me: never, inputs: Context) => unknown,
  own: object,
  simultaneous: boolean,
): (context: Context, list: Int32Array | null, count: number) => void {
  const inputs = inputsFor(own);
  const compiled = new CompiledRule(engine, post, domain, body, inputs, simultaneous);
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
        }
        body(domain.argumentOf(me) as never, inputs);
      }
    } catch (error) {
      domain.blame(post, me);
      throw error;
    }
  }

  function take(list: Int32Array | null, count: number): void {
    if (count > 0 && compiled.prepare()) compiled.run(list, count);
    else takePlain(list, count);
  }

  post.rule = {
    prepare() {
      bindRandom();
      compiled.prepare();
    },
    report() {
      bindRandom();
      return compiled.report();
    },
  };

  return (context, list, count) => {
    refresh(inputs, context);
    if (!simultaneous) return take(list, count);
    engine.stream = inputs.random = post.randomFor(0);
    engine.store.isolation.run(() => take(list, count));
    engine.stream = context.random;
  };
}
