import type { Context } from '@morula/ecs-core';
import type { Block, TurnsDescription } from '@morula/ecs-core/internal';
import { describe } from '../../parts.js';
import { Unfit } from '../../plan.js';
import type { Texture } from '../../platform/gpu-js.js';
import type { Mirror } from '../../state/mirror.js';
import type { GlSteps } from '../planner.js';
import type { GlProcessor } from '../processor.js';
import { Translation } from '../rules/translation.js';

/** A kernel has one result, so a rule runs once for each field that it sets, each output, and its faults. */
export class SiteRule implements GlSteps {
  private translation: Translation | undefined;

  /** @param outputs those of a formula */
  constructor(
    private readonly processor: GlProcessor,
    private readonly turns: TurnsDescription,
    private readonly outputs: readonly Block[] = [],
  ) {
    if (turns.query) throw new Unfit('WebGL2 holds no agents. Use WebGPU.');
  }

  get uses(): Set<Mirror> {
    return new Set(this.translation?.kernel.fields);
  }

  get writes(): Set<Mirror> {
    return new Set(this.translation?.fields.keys());
  }

  prepare(context: Context): void {
    this.turns.enter(context);
    const analyzed = this.turns.analyze();
    if (typeof analyzed === 'string') throw new Unfit(analyzed);
    const { inputs, subject } = analyzed.surroundings;
    const medium = !subject && Object.hasOwn(inputs, 'space') ? describe(inputs.space) : undefined;
    if (medium?.kind !== 'medium')
      throw new Unfit('WebGL2 runs rules and equations only for the sites of a medium. Use WebGPU.');
    if (!this.translation?.fits(analyzed))
      this.translation = new Translation(analyzed, medium, this.processor.residence, this.outputs);
    this.translation.takeInputs();
  }

  run(): void {
    this.evaluate();
  }

  /** Gives the outputs, which the caller must delete. */
  evaluate(): Texture[] {
    const { processor } = this;
    const { kernel, fields, outputs, check } = this.translation!;
    const args = [
      ...kernel.fields.map((mirror) => processor.textureOf(mirror)),
      ...kernel.numbers.map((get) => get()),
    ];
    if (check) processor.check(check, args);
    const results = outputs.map((pass) => processor.run(pass, args));
    const next = Array.from(fields, ([mirror, pass]) => [mirror, processor.run(pass, args)] as const);
    for (const [mirror, texture] of next) processor.replace(mirror, texture);
    return results;
  }
}
