import type { Trace } from '@morula/view/page';
import type { Script } from './packed.js';

/** The innermost line of the user's files that an error came through, with its text. */
export function locate({ code, marks, files }: Script, { stack, rule }: Trace): string | undefined {
  const starts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
  const frames = Array.from(
    stack.matchAll(/blob:[^\s)]*?:(\d+):(\d+)/g),
    ([, line, column]) => starts[Number(line) - 1] + Number(column) - 1,
  );
  const inRule = rule && code.includes(rule.text) ? [code.indexOf(rule.text) + rule.at] : [];
  for (const offset of [...inRule, ...frames]) {
    const [, file = -1, line = 0] = marks.findLast(([start]) => start <= offset) ?? [];
    if (file >= 0)
      return `${files[file].name}:${line}\n  ${files[file].lines[line - 1].trim().slice(0, 200)}`;
  }
  return undefined;
}
