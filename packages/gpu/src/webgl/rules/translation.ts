import type { Analyzed, Atom, Block, MediumDescription, Statement } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import type { Mirror } from '../../state/mirror.js';
import type { Residence } from '../../state/residence.js';
import type { Check } from '../faults.js';
import type { Pass } from '../kernels.js';
import { fitting, literal } from '../numbers.js';
import { sizeOf } from '../sites.js';
import { CommonValues } from './common-values.js';
import { Expressions, refuse, refuseData } from './expressions.js';
import { KernelWriter } from './kernel-writer.js';
import { MAX_TURNS, tryOut } from './trial.js';

/** What it means to come to these statements, which lead to an error. */
function messageOf(statements: readonly Statement[]): string {
  const isSet = statements.some(
    (each) =>
      each.do === 'set' &&
      each.value.op === 'member' &&
      each.value.name === 'fail' &&
      each.value.args?.some((arg) => arg.kind === 'literal' && arg.value === 'set'),
  );
  return isSet
    ? 'A site can set only its own value of a field, and only to a finite number, which on a GPU is below 3e38. Run on the CPU to see the value.'
    : 'The rule threw an error. Run on the CPU to see it.';
}

/** A rule for the sites of a medium, as kernel functions of gpu.js. Their text holds only our own words and numbers. */
export class Translation {
  readonly kernel = new KernelWriter();
  /** For each field that it sets. */
  readonly fields = new Map<Mirror, Pass>();
  /** For each output of a formula. */
  readonly outputs: readonly Pass[];
  readonly check: Check | undefined;
  private readonly common: CommonValues;
  private readonly expressions: Expressions;
  private readonly written = new Set<Mirror>();
  private readonly sites: number;
  /** The inputs with which it last passed its trial. */
  private tried: string | undefined;

  constructor(
    private readonly analyzed: Analyzed,
    medium: MediumDescription,
    residence: Residence,
    private readonly results: readonly Block[],
  ) {
    const { kernel } = this;
    const { body, draws, mainThread } = analyzed.program;
    if (draws) refuse('random draws');
    if (mainThread)
      throw new Unfit(
        `it needs the CPU for \`${mainThread.text}\`. Use only numbers, fields and functions that capture nothing.`,
      );
    const sites = (this.sites = sizeOf(medium));
    this.common = new CommonValues(analyzed);
    this.expressions = new Expressions(kernel, analyzed, this.common, residence);
    kernel.variable('jump');
    orUnfit(() => this.block(body));
    for (const mirror of this.written)
      this.fields.set(mirror, { sites, source: kernel.sourceFor(this.expressions.own(mirror)) });
    this.outputs = results.map((_, k) => ({ sites, source: kernel.sourceFor(`output${k}`) }));
    const { messages } = kernel;
    this.check = messages.length > 0 ? { sites, messages, source: kernel.sourceForFaults() } : undefined;
  }

  fits({ program }: Analyzed): boolean {
    this.common.refresh();
    return (
      program === this.analyzed.program &&
      orUnfit(() => this.expressions.assumptions.every(({ get, answer }) => Object.is(get(), answer)))
    );
  }

  /** Throws `Unfit` if the inputs are now such that it would go wrong. */
  takeInputs(): void {
    orUnfit(() => {
      const inputs = Array.from(this.expressions.inputs, (get) => fitting(Number(get()))).join();
      if (inputs === this.tried) return;
      tryOut(this.analyzed.program.body, this.sites, (atom) => this.common.of(atom));
      this.tried = inputs;
    });
  }

  /**
   * gpu.js has no labels. So a `break` sets `jump` to 1 + its label, and nothing runs until that statement has ended.
   * Returns the labels that it may leave for.
   */
  private block(statements: readonly Statement[]): Set<number> {
    const { kernel } = this;
    const labels = new Set<number>();
    let isGuarded = false;
    for (const [k, node] of statements.entries()) {
      if (node.do === 'needMain') {
        if (!node.rare) refuseData();
        kernel.fail(messageOf(statements.slice(k)));
        break;
      }
      const own = this.statement(node);
      for (const label of own) labels.add(label);
      if (node.do === 'break') break;
      if (own.size === 0 || k === statements.length - 1) continue;
      kernel.line(`${isGuarded ? '} ' : ''}if (jump === 0) {`);
      isGuarded = true;
    }
    if (isGuarded) kernel.line('}');
    return labels;
  }

  /** The variable that stands for the site's own place in an array. */
  private placeOf(array: Atom): string {
    const view = this.common.of(array)?.();
    const output = this.results.findIndex((block) => block.view === view);
    if (output >= 0) return this.kernel.variable(`output${output}`);
    const { mirror, isOwn } = this.expressions.fieldOf(array);
    if (!isOwn) refuseData();
    this.written.add(mirror);
    return this.expressions.own(mirror);
  }

  private statement(node: Statement): Set<number> {
    const { kernel, expressions } = this;
    switch (node.do) {
      case 'set':
        expressions.assign(node.target, node.value);
        return new Set();
      case 'step':
        kernel.line(`${expressions.number(node.target)} += ${literal(node.by)};`);
        return new Set();
      case 'put':
        kernel.line(`${this.placeOf(node.object)} = ${expressions.number(node.value)};`);
        return new Set();
      case 'if': {
        kernel.line(`if (${expressions.test(node.test)}) {`);
        const labels = this.block(node.yes);
        if (node.no.length > 0) kernel.line('} else {');
        for (const label of this.block(node.no)) labels.add(label);
        kernel.line('}');
        return labels;
      }
      case 'block':
      case 'loop': {
        const turn = `turn${node.label}`;
        if (node.do === 'loop') kernel.line(`for (let ${turn} = 0; ${turn} < ${2 * MAX_TURNS}; ${turn}++) {`);
        const labels = this.block(node.body);
        if (node.do === 'loop') {
          kernel.line('if (jump !== 0) { break; } }');
          kernel.failUnless('jump !== 0', 'A loop did not end in single precision. Use the CPU.');
        }
        if (labels.delete(node.label)) kernel.line(`if (jump === ${node.label + 1}) { jump = 0; }`);
        return labels;
      }
      case 'break':
        kernel.line(`jump = ${node.label + 1};`);
        return new Set([node.label]);
      case 'deposit':
        return refuse('an addition to a field or a total', 'Let each site set its own value, or use WebGPU.');
      case 'each':
        return refuse('for…of', 'Count in whole numbers, or use WebGPU.');
      default:
        return refuseData();
    }
  }
}

/** The host computes common values even for a branch that no site takes, where a part of an input may be missing. */
function orUnfit<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new Unfit(`a part of an input is missing (${error.message}). Give every part that the rule names.`);
  }
}
