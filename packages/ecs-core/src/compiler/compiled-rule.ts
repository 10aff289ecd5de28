import type { Column } from '../agents/column.js';
import type { Analyzed } from '../backend/descriptions.js';
import type { LiveInputs } from '../schedule/inputs.js';
import type { Post, RuleReport } from '../schedule/system.js';
import type { Domain } from '../schedule/domains.js';
import type { Engine } from '../simulation/part.js';
import { analyze, type Refused } from './analysis/analyze.js';
import { type Compiled, emit, type Script } from './javascript/emit.js';
import { instantiate } from './javascript/instantiate.js';
import { pointIntoSource } from './javascript/locate.js';
import { Runtime } from './javascript/runtime.js';
import type { Program, Surroundings } from './program.js';
import { type Source, sourceOf } from './source/parse.js';
import { unportableIn } from './source/unportable.js';
import { Spreader } from './threads/spreader.js';

interface Ready extends Program {
  readonly script: Script;
  /** The code for any thread, once it is wanted. */
  threadScript?: Script;
}

type Shape = (Ready | Refused) & { readonly variant: string };

/** What has been made of each rule's text, newest first. No simulation is reachable from it. */
const shapes = new WeakMap<Source, Shape[]>();
const MAX_SHAPES = 32;
/** Turns are taken in stretches, because the engine swaps in optimized code best between calls. */
const STRETCH = 512;

function fits(questions: Shape['questions'], surroundings: Surroundings): boolean {
  for (let k = 0; k < questions.length; k++)
    if (!Object.is(questions[k].ask(surroundings), questions[k].answer)) return false;
  return true;
}

/** One rule in one simulation, compiled if it can be. */
export class CompiledRule {
  private readonly source: Source | undefined;
  private readonly surroundings: Surroundings;
  private readonly runtime: Runtime;
  private readonly values: unknown[] = [];
  private shape: Shape | undefined = undefined;
  /** The questions to ask before each run. The others, as which method an object has, wait for the next call that steps. */
  private volatile: Shape['questions'] = [];
  private checkedAt = -1;
  private code: Compiled | undefined = undefined;
  private spreader: Spreader | undefined = undefined;
  /** Why it runs plain whatever its inputs are. */
  private hindrance: string | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
    domain: Domain,
    private readonly body: (...args: never[]) => unknown,
    inputs: LiveInputs,
    private readonly simultaneous: boolean,
  ) {
    if (engine.rules === 'plain') this.hindrance = "the option rules is 'plain'.";
    else if (!(this.source = sourceOf(body)))
      this.hindrance = 'its function has no source to read. Write it out, without bind().';
    const { query, spans, outputs } = domain;
    this.runtime = new Runtime(engine, post, domain);
    const subject = domain.single ? (domain.argumentOf(0) as object) : undefined;
    this.surroundings = { engine, inputs, query, spans, outputs, runtime: this.runtime, subject };
  }

  /** Finds or makes the code that fits the inputs as they are now. Returns false if the rule must run plain. */
  prepare(): boolean {
    if (this.hindrance !== undefined) return false;
    const { engine, surroundings } = this;
    const stamp = engine.calls + engine.store.catalog.declarations;
    if (!this.shape || !fits(stamp === this.checkedAt ? this.volatile : this.shape.questions, surroundings)) {
      this.reshape();
    }
    this.checkedAt = stamp;
    return this.code !== undefined;
  }

  /** Takes the turns of a list, or without one of the numbers up to `count`. Call `prepare` first. */
  run(list: Int32Array | null, count: number): void {
    const { engine, runtime, surroundings } = this;
    const program = this.shape as Ready;
    const code = this.code!;
    const { store } = engine;
    runtime.seeks = program.draws;
    try {
      for (const prepare of program.preparations) prepare(surroundings);
      for (const column of program.written) store.isolation.shadowOf(column(surroundings) as Column);
      store.binder = this;
      this.bind();
      const spreader = program.mainThread?.always ? undefined : this.spreader;
      if (spreader?.run(program, code, this.values, list, count)) return;
      for (let from = 0; from < count; from += STRETCH)
        code.pass(list, from, Math.min(from + STRETCH, count));
      spreader?.ranAlone(count);
    } catch (error) {
      pointIntoSource(error, this.body, this.source!, program.script);
      throw error;
    } finally {
      store.binder = undefined;
      engine.stack.top = 0;
      runtime.leave();
    }
  }

  /** For a back end, which needs no JavaScript, and so can run where generated code is forbidden. */
  analyzed(): Analyzed | string {
    const { surroundings, source } = this;
    if (!source) return this.hindrance!;
    if (!this.shape || !fits(this.shape.questions, surroundings)) {
      this.reshape();
      this.checkedAt = -1;
    }
    const shape = this.shape!;
    return 'reason' in shape ? shape.reason : { program: shape, surroundings, source };
  }

  report(): RuleReport {
    const { simultaneous } = this;
    const unportable = unportableIn([this.body, ...Object.values(this.surroundings.inputs)]);
    if (!this.prepare()) {
      return {
        simultaneous,
        compiled: false,
        whyPlain: this.hindrance ?? (this.shape as Refused).reason,
        threaded: false,
        unportable,
      };
    }
    const { mainThread } = this.shape as Ready;
    if (!simultaneous) return { simultaneous, compiled: true, threaded: false, unportable };
    if (mainThread?.always) {
      const whyOneThread = `every turn needs the main thread, for \`${mainThread.text}\`. Use only numbers, fields and functions that capture nothing.`;
      return { simultaneous, compiled: true, threaded: false, whyOneThread, unportable };
    }
    return {
      simultaneous,
      compiled: true,
      threaded: true,
      ...(mainThread && { onMainThread: mainThread.text }),
      unportable,
    };
  }

  /** Fetches what the code holds. The store calls it when an array has moved. */
  bind(): void {
    const { values, surroundings } = this;
    const { bindings } = this.shape as Ready;
    this.code!.gather(values, bindings, surroundings);
    this.code!.bind(values, this.runtime);
  }

  private reshape(): void {
    const { surroundings, simultaneous, engine } = this;
    const variant = `${simultaneous} ${surroundings.query === undefined} ${surroundings.subject === undefined} ${surroundings.outputs?.layout}`;
    const known = shapes.get(this.source!) ?? [];
    let shape = known.find((each) => each.variant === variant && fits(each.questions, surroundings));
    if (!shape) {
      const result = analyze(this.source!, surroundings, simultaneous);
      shape =
        'reason' in result
          ? { ...result, variant }
          : { ...result, variant, script: emit(result, simultaneous, false) };
      shapes.set(this.source!, [shape, ...known.slice(0, MAX_SHAPES - 1)]);
    }
    this.shape = shape;
    this.volatile = shape.questions.filter(({ volatile }) => volatile);
    this.code = undefined;
    if ('reason' in shape) return;
    try {
      this.code = instantiate(shape.script);
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      this.hindrance = 'this page or process forbids generated code.';
      return;
    }
    if (!simultaneous || engine.kernels.threads === 1) return;
    // One serves every shape, since its memory is never given back.
    this.spreader ??= new Spreader(engine, this.post, surroundings, () => {
      const ready = this.shape as Ready;
      return (ready.threadScript ??= emit(ready, true, true));
    });
  }
}
