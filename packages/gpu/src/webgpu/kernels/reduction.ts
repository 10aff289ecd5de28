import type { Region } from '../../state/region.js';
import type { Queue } from '../queue.js';
import type { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';

const CHUNK = 64;
/** Enough for 2^36 items. */
const LEVELS = 6;

/** All but the last are of real numbers. */
const OPERATIONS = {
  sum: (a: string, b: string) => `${a} + ${b}`,
  min: (a: string, b: string) => `real_min(${a}, ${b})`,
  max: (a: string, b: string) => `real_max(${a}, ${b})`,
  'wide sum': (a: string, b: string) => `wide_add(${a}, ${b})`,
};

type Item = (s: Shader, index: string) => string;

export function wideArray(
  s: Shader,
  region: Region,
): { at(index: string): string; set(index: string, value: string): string } {
  const words = s.array(region);
  return {
    at: (index) => `vec2u(vec2i(${words.at(`2 * ${index}`)}, ${words.at(`2 * ${index} + 1`)}))`,
    set: (index, value) =>
      `{ let both = ${value}; ${words.set(`2 * ${index}`, 'both.x')} ${words.set(`2 * ${index} + 1`, 'both.y')} }`,
  };
}

/** Combines one or more values in a tree of a fixed shape, so that the result repeats. It stays on the device. */
export class Reduction {
  readonly result: Region;
  private readonly isWide: boolean;
  private readonly levels: { readonly launch: Launch; readonly count: () => number }[] = [];

  constructor(work: Workspace, operation: keyof typeof OPERATIONS, count: () => number, first: Item) {
    this.isWide = operation === 'wide sum';
    const arrayOf = (s: Shader, region: Region) =>
      this.isWide ? wideArray(s, region) : s.array(region, 'real');
    this.result = work.region('a reduction', () => 2);
    for (let level = 0, items = count, item = first; level < LEVELS; level++) {
      const below = items;
      const threads = (items = () => Math.ceil(below() / CHUNK));
      const partial = work.region('a reduction', () => 2 * threads());
      const launch = work.kernel(
        threads,
        (s) => /* wgsl */ `
        let stride = ${s.int(threads)};
        var value = ${item(s, 'k')};
        for (var i = k + stride; i < ${s.int(below)}; i += stride) { value = ${OPERATIONS[operation]('value', item(s, 'i'))}; }
        if (stride == 1) { ${arrayOf(s, this.result).set('0', 'value')} } else { ${arrayOf(s, partial).set('k', 'value')} }`,
      );
      this.levels.push({ launch, count: threads });
      item = (s, index) => arrayOf(s, partial).at(index);
    }
  }

  run(): void {
    for (const { launch, count } of this.levels) {
      launch();
      if (count() <= 1) return;
    }
  }

  /** A real result, in a kernel that runs later. */
  valueIn(s: Shader): string {
    return s.array(this.result, 'real').at('0');
  }

  static async read(queue: Queue, reductions: readonly Reduction[]): Promise<number[]> {
    const results = await queue.fetch(
      reductions.map(({ result }) => ({ region: result, from: 0, words: 2 })),
    );
    return results.map((words, k) =>
      reductions[k].isWide ? (words[1] | 0) * 2 ** 32 + words[0] : new Float32Array(words.buffer)[0],
    );
  }
}
