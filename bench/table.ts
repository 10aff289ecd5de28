/** Starts a Markdown table, and returns a function that prints a row of it. Numbers get three digits. */
export function table(title: string, columns: readonly string[]): (...cells: (string | number)[]) => void {
  const widths = columns.map((name, k) => Math.max(name.length, k === 0 ? 18 : 8));
  const print = (...cells: (string | number)[]): void => {
    const texts = cells.map((cell) =>
      typeof cell === 'number' ? String(Number(cell.toPrecision(3))) : cell,
    );
    console.log(`| ${widths.map((width, k) => (texts[k] ?? '').padEnd(width)).join(' | ')} |`);
  };
  console.log(`\n${title}\n`);
  print(...columns);
  print(...widths.map((width) => '-'.repeat(width)));
  return print;
}
