import type { LineageNode } from './lineage.js';

/**
 * Without recursion, since a line can be millions of generations deep. A bud branches off at its birth, from a node
 * without a label, so that the depth of every tip is its time.
 */
export function toNewick(nodes: readonly LineageNode[], now: number): string {
  const children = new Map<number | null, LineageNode[]>();
  for (const node of nodes) {
    if (!children.has(node.parent)) children.set(node.parent, []);
    children.get(node.parent)!.push(node);
  }
  const text: string[] = [];
  const open: (string | LineageNode)[] = (children.get(null) ?? [])
    .flatMap((root) => [root, ';\n'])
    .toReversed();
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (typeof next === 'string') {
      text.push(next);
      continue;
    }
    const { id, birthTime, endTime, fate } = next;
    const all = children.get(id) ?? [];
    const isDaughter = (child: LineageNode): boolean => fate === 'divided' && child.birthTime === endTime;
    const daughters = all.filter(isDaughter);
    let from = birthTime;
    // What is pushed last is written first.
    for (const bud of all.filter((child) => !isDaughter(child))) {
      open.push(`):${bud.birthTime - from}`, bud, ',');
      text.push('(');
      from = bud.birthTime;
    }
    open.push(`${daughters.length > 0 ? ')' : ''}${id}:${(endTime ?? now) - from}`);
    daughters
      .toReversed()
      .forEach((daughter, k) => open.push(daughter, k === daughters.length - 1 ? '(' : ','));
  }
  return text.join('');
}
