import type { Column } from '../agents/column.js';
import { Handle } from '../agents/handle.js';
import { Query } from '../agents/query.js';
import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import { Random } from '../random/random.js';
import type { Engine } from '../simulation/part.js';
import { agentsOf, type Domain, sitesOf, type Sites, stateOf } from './domains.js';
import { checkBody, checkInputs } from './inputs.js';
import { type OutputGroup, Outputs } from './outputs.js';
import type { Context, Post } from './system.js';
import { type Turns, turnsOf } from './turns.js';

export interface FormulaOptions {
  readonly name: string;
  /** Some agents, all the sites of a space, or what `sim.state` gave. */
  readonly scope: Query | Sites | object;
  readonly body: (me: never, outputs: never, inputs: never) => unknown;
  readonly inputs: object;
  readonly outputs: Readonly<Record<string, OutputGroup>>;
  /** Columns that it may not change. The list may grow until setup ends. */
  readonly constants: readonly Column[];
}

class NoDraws extends Random {
  seek(): void {}

  protected word(): never {
    throw new InputError('Equations cannot draw random numbers. Give a variable noise, or draw in a rule.');
  }
}

const NO_DRAWS = new NoDraws();

/** A formula's errors are blamed through the system that it serves. */
class Assistant implements Post {
  rule: Post['rule'];
  readonly stream = NO_DRAWS;
  readonly runs = 0;
  readonly lag = 0;
  readonly randomKey = new Int32Array(4);
  readonly formulas = [];

  constructor(
    readonly name: string,
    private readonly chief: Post,
  ) {}

  randomFor(): Random {
    return NO_DRAWS;
  }

  ownIntervals(): undefined {}

  get agent(): number {
    return this.chief.agent;
  }

  set agent(id: number) {
    this.chief.agent = id;
  }

  get site(): number {
    return this.chief.site;
  }

  set site(site: number) {
    this.chief.site = site;
  }
}

/**
 * A simultaneous rule that gives numbers back to a system, which may evaluate it any number of times in a step. So it
 * has no `dt`, draws nothing, and changes nothing but values of its own. It is compiled and threaded as any rule is.
 */
export class Formula {
  readonly outputs: Outputs;
  readonly domain: Domain;
  readonly turns: Turns;
  private readonly post: Assistant;
  private line = new Int32Array(0);
  private listedAt = -1;

  constructor(
    private readonly engine: Engine,
    post: Post,
    private readonly options: FormulaOptions,
  ) {
    const { name, scope, body, inputs } = options;
    checkBody(name, body);
    checkInputs(name, inputs);
    const purpose = `the results of '${name}'`;
    const allocate = (): Block<Float64Array> =>
      scope instanceof Query
        ? engine.perSlot(purpose, Float64Array)
        : engine.memory.allocate(purpose, Float64Array, this.count);
    this.outputs = new Outputs(options.outputs, allocate);
    const domain =
      scope instanceof Query
        ? agentsOf(engine, scope)
        : scope instanceof Handle
          ? stateOf(engine, scope)
          : sitesOf(engine, scope as Sites);
    this.domain = { ...domain, outputs: this.outputs, verify: () => this.verify() };
    this.post = new Assistant(name, post);
    this.turns = turnsOf(engine, this.post, this.domain, body, inputs, true);
    post.formulas.push(this.post);
  }

  /** The number of its turns. */
  get count(): number {
    const { scope } = this.options;
    return scope instanceof Handle ? 1 : scope instanceof Query ? scope.size : (scope as Sites).end;
  }

  /** Fills the outputs' results. `time` is also what borders that vary see. */
  evaluate(context: Context): void {
    const { engine } = this;
    const { query } = this.domain;
    engine.turns++;
    engine.stageTime = context.time;
    try {
      // The list cannot change while the rule runs, but the memory under it can move.
      this.turns.take(context, query ? this.copyOf(query) : null, this.count);
    } finally {
      engine.stageTime = NaN;
    }
  }

  private copyOf(query: Query): Int32Array {
    if (query.version === this.listedAt) return this.line;
    if (this.line.length < query.size) this.line = new Int32Array(Math.ceil(1.25 * query.size));
    this.line.set(query.slots().view.subarray(0, query.size));
    this.listedAt = query.version;
    return this.line;
  }

  private verify(): void {
    const { name, constants } = this.options;
    if (this.engine.store.isolation.waiting > 0) {
      throw new InputError(
        `Equations are evaluated several times in a step, so '${name}' cannot add or remove agents, schedule events, or add to a field or a total. Do that in a rule, or in one of its events.`,
      );
    }
    for (const { shadow, cells, name: variable } of constants) {
      for (let me = 0; shadow && me < shadow.length; me++) {
        if (Object.is(shadow[me], cells[me])) continue;
        this.domain.blame(this.post, me);
        throw new InputError(
          `'${name}' assigns to the variable '${variable}'. Give its rate, as d.${variable}, or set it in a rule or an event.`,
        );
      }
    }
  }
}
