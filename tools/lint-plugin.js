// The project's own lint rules, for oxlint.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * What each package may import of ours.
 * @type {Record<string, string[]>}
 */
const LAYERS = {
  'ecs-core': [],
  spaces: ['ecs-core'],
  systems: ['ecs-core', 'spaces'],
  analysis: ['ecs-core'],
  gpu: ['ecs-core'],
  view: ['ecs-core', 'spaces'],
  testing: ['ecs-core', 'spaces'],
  cli: ['ecs-core', 'spaces', 'systems', 'analysis', 'gpu', 'view', 'testing'],
};

/** Files that only Node loads. All other source runs in a browser too. */
const NODE_ONLY = /^packages\/cli\/|\/src\/files\/|\/node\/|[/-]node\.ts$/;

/** The functions of `Math` that the language leaves to each engine. */
const UNPORTABLE = /^(a?(sin|cos|tan)h?|atan2|cbrt|exp|expm1|hypot|log|log10|log1p|log2|pow|random)$/;

/** @param {string} path */
const fromRoot = (path) => relative(root, path).split(sep).join('/');

/**
 * @param {string} file the importing file, from the root
 * @param {string} source
 * @returns {string | undefined} what is wrong with the import
 */
function faultOfImport(file, source) {
  const [area, own, folder] = file.split('/');
  const target = source.startsWith('.') ? fromRoot(resolve(root, dirname(file), source)) : undefined;
  if (area === 'lib' || area === 'bin') return undefined;
  if (area !== 'packages' || folder === 'test') {
    const inner = source.startsWith('@morula/') || /^packages\/[^/]+\/(src|dist)\//.test(target ?? '');
    const special =
      area === 'examples' && (source === 'morula/extend' || !(target ?? 'examples/').startsWith('examples/'));
    return inner || special ? "Use morula's public entry points." : undefined;
  }
  if (source.startsWith('node:') && !NODE_ONLY.test(file)) return 'This file must run in a browser too.';
  if (/^morula(\/|$)/.test(source)) return 'A package imports its siblings as @morula/name.';
  const other = target ? target.split('/')[1] : /^@morula\/([^/]+)/.exec(source)?.[1];
  if (other === undefined || other === own) return undefined;
  if (!LAYERS[own]?.includes(other)) return `The package ${own} may not import ${other}.`;
  // AssemblyScript knows no packages, so kernels share their helpers by path.
  return target && folder !== 'kernels' ? `Import it from @morula/${other}.` : undefined;
}

/**
 * @typedef {{ type: string, name?: string, value?: unknown, operator?: string, source?: Node | null, object?: Node, property?: Node }} Node
 * @typedef {{ filename: string, report(problem: { node: Node, message: string }): void }} Context
 */

const layers = {
  /** @param {Context} context */
  create(context) {
    /** @param {Node} node */
    function check(node) {
      if (typeof node.source?.value !== 'string') return;
      const message = faultOfImport(fromRoot(context.filename), node.source.value);
      if (message) context.report({ node, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

const portableMath = {
  /** @param {Context} context */
  create(context) {
    const message =
      'Engines differ in the bits of this, which breaks replay. Use `math` or `random` of morula.';
    /** @param {Node} node */
    function checkOperator(node) {
      if (node.operator?.startsWith('**')) context.report({ node, message });
    }
    return {
      BinaryExpression: checkOperator,
      AssignmentExpression: checkOperator,
      /** @param {Node} node */
      MemberExpression(node) {
        if (node.object?.name === 'Math' && UNPORTABLE.test(node.property?.name ?? ''))
          context.report({ node, message });
      },
    };
  },
};

export default { meta: { name: 'morula' }, rules: { layers, 'portable-math': portableMath } };
