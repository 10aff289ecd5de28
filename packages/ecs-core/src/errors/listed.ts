const MOST = 8;

/** A list as a message shows it: the first few, and how many more there are. */
export function listed(items: readonly (string | number)[]): string {
  const more = items.length > MOST ? ` and ${items.length - MOST} more` : '';
  return `${items.slice(0, MOST).join(', ')}${more}`;
}
