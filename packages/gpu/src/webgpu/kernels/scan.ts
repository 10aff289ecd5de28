import type { Region } from '../../state/region.js';
import type { Launch, Workspace } from '../workspace.js';

const CHUNK = 128;
/** Enough for 2^35 items. */
const LEVELS = 5;

/** Replaces whole numbers by the sums of those before them. Each thread takes a chunk, and the chunks' sums are scanned in turn. */
export function scan(work: Workspace, numbers: Region, length: () => number, levels = LEVELS): Launch {
  const chunks = (): number => Math.ceil(length() / CHUNK);
  const sums = work.region(numbers.purpose, chunks);
  const each = (end: string): string =>
    `for (var i = k * ${CHUNK}; i < min((k + 1) * ${CHUNK}, ${end}); i++)`;
  const up = work.kernel(
    chunks,
    (s) =>
      `var sum = 0; ${each(s.int(length))} { sum += ${s.array(numbers).at('i')}; } ${s.array(sums).set('k', 'sum')}`,
  );
  const above = levels > 1 ? scan(work, sums, chunks, levels - 1) : undefined;
  const down = work.kernel(
    chunks,
    (s) => /* wgsl */ `
    var sum = select(${s.array(sums).at('k')}, 0, k == 0);
    ${each(s.int(length))} { let own = ${s.array(numbers).at('i')}; ${s.array(numbers).set('i', 'sum')} sum += own; }`,
  );
  return () => {
    if (chunks() > 1) {
      up();
      above!();
    }
    down();
  };
}
