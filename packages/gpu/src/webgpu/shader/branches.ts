// SwiftShader takes twice as long to compile a loop for each fork in it whose two ways are equally long, and so hangs
// on thirty. An `if` without `else` is no such fork, but `&&` and `||` are.

const TOKENS = /&&|\|\||[()[\]]|[;,{}]|\breturn\b|(?<![<>=!])=(?!=)/g;

/** Replaces `&&` and `||` by `&` and `|`, which evaluate both sides. So neither side may draw, or change anything. */
export function withoutShortCuts(code: string): string {
  /** For each open bracket: the text that is settled, and that of the expression so far. */
  const levels = [{ done: '', open: '', isLogical: false }];
  let from = 0;
  for (const { 0: token, index } of `${code};`.matchAll(TOKENS)) {
    const level = levels.at(-1)!;
    level.open += code.slice(from, index);
    from = index + token.length;
    if (token === '(' || token === '[') levels.push({ done: token, open: '', isLogical: false });
    else if (token === '&&' || token === '||') {
      level.open += `) ${token[0]} (`;
      level.isLogical = true;
    } else {
      level.done += (level.isLogical ? ` (${level.open})` : level.open) + token;
      level.open = '';
      level.isLogical = false;
      if (token === ')' || token === ']') levels.at(-2)!.open += levels.pop()!.done;
    }
  }
  return levels[0].done.slice(0, -1);
}
