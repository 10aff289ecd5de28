const fold = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll(/[\s_\u200b\ufeff]/g, '');

/** The known name that is meant: the same one, or the only one that differs just in case, spaces and underscores. */
export function matchName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return name;
  const folded = fold(name);
  const alike = known.filter((other) => fold(other) === folded);
  return alike.length === 1 ? alike[0] : undefined;
}
