import type { Region } from '../../state/region.js';
import type { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';
import { scan } from './scan.js';

/** Sorts items by a key. Those with one key stay in their order, however the threads were timed. */
export class Grouping {
  /** To fill before a run: each item's key, or -1 to leave it out. */
  readonly keys: Region;
  /** The items, key by key; and where each key's start, with one more for the end. */
  readonly order: Region;
  readonly starts: Region;
  private readonly launches: Launch[];

  constructor(work: Workspace, purpose: string, items: () => number, keyCount: () => number) {
    const [keys, order, arrivals] = [0, 1, 2].map(() => work.region(purpose, items));
    const starts = work.region(purpose, () => keyCount() + 1);
    [this.keys, this.order, this.starts] = [keys, order, starts];
    const withKey = (s: Shader): string => `let key = ${s.array(keys).at('k')}; if (key < 0) { return; }`;
    this.launches = [
      work.kernel(starts.words, (s) => s.array(starts).set('k', '0')),
      work.kernel(
        items,
        (s) =>
          `${withKey(s)} let arrival = ${s.array(starts).raise('key')}; ${s.array(arrivals).set('k', 'arrival')}`,
        { atomic: true },
      ),
      scan(work, starts, starts.words),
      work.kernel(
        items,
        (s) =>
          `${withKey(s)} ${s.array(order).set(`${s.array(starts).at('key')} + ${s.array(arrivals).at('k')}`, 'k')}`,
      ),
      // Shell's sort.
      work.kernel(keyCount, (s) => {
        const sorted = s.array(order);
        return /* wgsl */ `
          let start = ${s.array(starts).at('k')};
          let end = ${s.array(starts).at('k + 1')};
          for (var gap = end - start; gap > 1;) {
            gap = select(i32(0.44 * f32(gap)) | 1, 1, gap < 12);
            for (var i = start + gap; i < end; i++) {
              let item = ${sorted.at('i')};
              var hole = i;
              for (; hole >= start + gap && ${sorted.at('hole - gap')} > item; hole -= gap) { ${sorted.set('hole', sorted.at('hole - gap'))} }
              ${sorted.set('hole', 'item')}
            }
          }`;
      }),
    ];
  }

  run(): void {
    for (const launch of this.launches) launch();
  }

  /** A loop over the items of a key, in their order, each as `item`. */
  each(s: Shader, key: string, body: string): string {
    const starts = s.array(this.starts);
    return `for (var entry = ${starts.at(key)}; entry < ${starts.at(`${key} + 1`)}; entry++) { let item = ${s.array(this.order).at('entry')}; ${body} }`;
  }
}
