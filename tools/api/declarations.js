// Lists what users can import, and every type that they can reach from there.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Module, root } from './modules.js';

/**
 * @typedef {import('./modules.js').Node} Node
 * @typedef {import('./modules.js').Declaration} Declaration
 */

/**
 * @param {unknown} value
 * @param {(node: Node) => boolean} enter says whether to go on into the node
 */
function walk(value, enter) {
  if (typeof value !== 'object' || value === null) return;
  if ('type' in value && !enter(/** @type {Node} */ (value))) return;
  for (const child of Object.values(value)) walk(child, enter);
}

/**
 * The name of a type or value that a node mentions.
 * @param {Node} node
 */
function mentionIn(node) {
  if (node.type === 'TSTypeReference') return node.typeName;
  if (node.type === 'TSTypeQuery') return node.exprName;
  if (node.type === 'TSInterfaceHeritage' || node.type === 'TSClassImplements') return node.expression;
  return node.type === 'ClassDeclaration' ? node.superClass : undefined;
}

/**
 * A declaration's text, without comments and without what users cannot call, and the declarations that it mentions.
 * @param {Declaration} declaration
 * @param {boolean} canConstruct
 */
function describe({ module, parts }, canConstruct) {
  /** @type {{ start: number, end: number }[]} */
  const hidden = [...module.comments];
  /** @type {(import('./modules.js').Found | undefined)[]} */
  const mentions = [];
  walk(parts, (node) => {
    const isPrivate = 'accessibility' in node && /private|protected/.test(node.accessibility ?? '');
    const isConstructor = node.type === 'MethodDefinition' && node.kind === 'constructor';
    if (isPrivate || (isConstructor && !canConstruct)) return !hidden.push(node);
    const name = mentionIn(node);
    if (name?.type === 'Identifier') mentions.push(module.local(name.name));
    if (node.type === 'TSImportType' && node.qualifier?.type === 'Identifier')
      mentions.push(module.open(node.source.value)?.exported(node.qualifier.name));
    return true;
  });
  const letters = module.text.split('');
  for (const { start, end } of hidden) letters.fill('', start, end);
  const text = parts
    .flatMap(({ node }) => letters.slice(node.start, node.end).join('').split('\n'))
    .filter((line) => line.trim())
    .join('\n')
    .replaceAll(/import\("[^"]+"\)\.|^declare /gm, '');
  return { text, mentions: mentions.flatMap((found) => found?.declaration ?? []) };
}

/** @returns {{ pages: Map<string, string>, undocumented: string[] }} a page for each entry point, and one of the other types */
export function listDeclarations() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const pages = new Map();
  const undocumented = [];
  /** @type {Set<Declaration>} */
  const exported = new Set();
  /** @type {Set<Declaration>} */
  const mentioned = new Set();
  for (const [path, { types }] of Object.entries(exports)) {
    const entry = Module.at(join(root, types));
    const texts = [];
    for (const name of entry.exportedNames().toSorted()) {
      const found = entry.exported(name);
      if (!found) throw new Error(`${types} exports ${name}, which is marked as internal.`);
      const { text, mentions } = describe(found.declaration, !found.typeOnly);
      if (!found.declaration.parts[0].documented)
        undocumented.push(`${name} (${found.declaration.module.file})`);
      exported.add(found.declaration);
      for (const mention of mentions) mentioned.add(mention);
      const alias = name === found.declaration.name ? '' : `// as ${name}\n`;
      texts.push(alias + (found.typeOnly ? text.replace(/^(abstract )?class/, 'interface') : text));
    }
    pages.set(`morula${path.slice(1).replaceAll('/', '-')}`, texts.join('\n\n'));
  }
  const others = [];
  for (const declaration of mentioned) {
    if (exported.has(declaration)) continue;
    const { text, mentions } = describe(declaration, false);
    others.push([`${declaration.name} ${text}`, text]);
    for (const mention of mentions) mentioned.add(mention);
  }
  others.sort(([a], [b]) => (a < b ? -1 : 1));
  pages.set('unexported-types', others.map(([, text]) => text).join('\n\n'));
  return { pages, undocumented };
}
