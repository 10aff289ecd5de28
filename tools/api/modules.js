// Reads declaration files, and follows names through their imports and exports.
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseSync } from 'oxc-parser';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * @typedef {import('oxc-parser').Node} Node
 * @typedef {{ source: string | undefined, name: string, typeOnly: boolean }} Link
 * @typedef {{ module: Module, name: string, parts: { node: Node, documented: boolean }[] }} Declaration
 * @typedef {{ declaration: Declaration, typeOnly: boolean }} Found
 */

/** @param {import('oxc-parser').ModuleExportName} name */
const textOf = (name) => (name.type === 'Literal' ? name.value : name.name);

/** @type {Map<string, Module>} */
const modules = new Map();

export class Module {
  /** @type {Map<string, Declaration>} */
  declarations = new Map();
  /** @type {Map<string, Link>} */
  imports = new Map();
  /** @type {Map<string, Link>} */
  exports = new Map();
  /** @type {string[]} */
  stars = [];

  /** @param {string} file */
  static at(file) {
    if (!modules.has(file)) modules.set(file, new Module(file));
    return /** @type {Module} */ (modules.get(file));
  }

  /** @param {string} file */
  constructor(file) {
    this.file = file;
    this.text = readFileSync(file, 'utf8');
    const { program, comments } = parseSync(file, this.text);
    this.comments = comments;
    for (const statement of program.body) {
      if (statement.type === 'ExportAllDeclaration') this.stars.push(statement.source.value);
      else if (statement.type === 'ImportDeclaration') {
        for (const item of statement.specifiers) {
          const name = item.type === 'ImportSpecifier' ? textOf(item.imported) : 'default';
          this.imports.set(item.local.name, { source: statement.source.value, name, typeOnly: false });
        }
      } else if (statement.type !== 'ExportNamedDeclaration') this.declare(statement, statement);
      else if (statement.declaration) {
        const name = this.declare(statement.declaration, statement);
        this.exports.set(name, { source: undefined, name, typeOnly: false });
      } else {
        for (const { local, exported, exportKind } of statement.specifiers) {
          const typeOnly = [exportKind, statement.exportKind].includes('type');
          this.exports.set(textOf(exported), {
            source: statement.source?.value,
            name: textOf(local),
            typeOnly,
          });
        }
      }
    }
  }

  /**
   * @param {Node} node
   * @param {Node} statement
   */
  declare(node, statement) {
    const { id } = /** @type {{ id?: { name: string } }} */ (
      node.type === 'VariableDeclaration' ? node.declarations[0] : node
    );
    const name = id?.name ?? '';
    const declaration = this.declarations.get(name) ?? { module: this, name, parts: [] };
    const documented = this.comments.some(
      ({ value, end }) =>
        value.startsWith('*') && end <= statement.start && !this.text.slice(end, statement.start).trim(),
    );
    declaration.parts.push({ node, documented });
    this.declarations.set(name, declaration);
    return name;
  }

  /**
   * @param {string} source
   * @returns {Module | undefined} undefined for a package that is not ours
   */
  open(source) {
    if (source.startsWith('.')) return Module.at(resolve(dirname(this.file), source.replace(/js$/, 'd.ts')));
    const [, name, path] = /^@morula\/([^/]+)(.*)/.exec(source) ?? [];
    if (!name) return undefined;
    const folder = join(root, 'packages', name);
    const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return Module.at(join(folder, exports[`.${path}`].types));
  }

  /** @returns {string[]} */
  exportedNames() {
    return [...this.exports.keys(), ...this.stars.flatMap((star) => this.open(star)?.exportedNames() ?? [])];
  }

  /**
   * @param {string} name
   * @returns {Found | undefined}
   */
  exported(name) {
    const link = this.exports.get(name);
    if (!link) return this.stars.map((star) => this.open(star)?.exported(name)).find(Boolean);
    const found = link.source ? this.open(link.source)?.exported(link.name) : this.local(link.name);
    return found && { ...found, typeOnly: found.typeOnly || link.typeOnly };
  }

  /**
   * @param {string} name
   * @returns {Found | undefined} undefined for a type parameter, a global or another project's type
   */
  local(name) {
    const declaration = this.declarations.get(name);
    if (declaration) return { declaration, typeOnly: false };
    const link = this.imports.get(name);
    return link?.source ? this.open(link.source)?.exported(link.name) : undefined;
  }
}
