/** Edits (insert, delete, replace, swap two neighbors) that turn one text into the other. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replace);
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}

/** The remedy for an unknown name: the nearest known one if it is close, or else all of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0) return 'There are none.';
  const typed = name.slice(0, 100).toLowerCase();
  const distances = names.map((other) => editDistance(typed, other.toLowerCase()));
  const least = Math.min(...distances);
  const close =
    least <= Math.max(1, typed.length / 3) && least < typed.length
      ? names[distances.indexOf(least)]
      : names.find((other) => typed.length >= 3 && other.toLowerCase().includes(typed));
  return close === undefined ? `Choose from: ${names.join(', ')}.` : `Did you mean '${close}'?`;
}
