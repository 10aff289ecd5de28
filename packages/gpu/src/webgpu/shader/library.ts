import { MATH } from './math.js';
import { THREEFRY } from './random.js';
import { WHOLE_NUMBERS } from './whole-numbers.js';

let functions: Map<string, string> | undefined;

/** The functions of the library that some code calls, directly or not. */
export function libraryFor(code: string): string {
  functions ??= new Map(
    [MATH, WHOLE_NUMBERS, THREEFRY]
      .flatMap((text) =>
        text
          .replaceAll(/^\s*\/\/.*$/gm, '')
          .split(/^(?=fn )/m)
          .slice(1),
      )
      .map((text) => [/\w+(?=\()/.exec(text)![0], text]),
  );
  const texts = new Set([code]);
  for (const text of texts)
    for (const [name] of text.matchAll(/\w+(?=\()/g)) texts.add(functions.get(name) ?? code);
  return [...texts].slice(1).join('');
}
