import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../installation.js';

interface Project {
  /** Of its folder. */
  readonly name: string;
  /** The model's file, and morula's tarball, from the folder. */
  readonly model: string;
  readonly morula: string;
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

/** npm takes only such names. */
const packageName = (name: string): string =>
  (name.toLowerCase().match(/[a-z\d]+/g) ?? ['model']).join('-').slice(0, 200);

/** The files of a project that are not its model or its tests. */
export function scaffolding({ name, model, morula }: Project): Map<string, string> {
  const ours = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
    devDependencies: Record<string, string>;
  };
  const manifest = {
    name: packageName(name),
    private: true,
    type: 'module',
    scripts: {
      start: `morula run ${model} --out out --overwrite`,
      view: `morula view ${model}`,
      test: 'vitest run',
      typecheck: 'tsc',
    },
    dependencies: { morula: `file:${morula}` },
    devDependencies: Object.fromEntries(
      ['@types/node', 'typescript', 'vitest'].map((tool) => [tool, ours.devDependencies[tool]]),
    ),
  };
  const compilerOptions = {
    target: 'ES2022',
    lib: ['ES2023', 'DOM'],
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    allowJs: model.endsWith('.js'),
    noEmit: true,
    skipLibCheck: true,
  };
  const readme = `# ${manifest.name}

The model is in \`${model}\`. After \`npm install\`:

| Command             | Does                                           |
| ------------------- | ---------------------------------------------- |
| \`npm start\`         | Runs it, and leaves the results in \`out\`       |
| \`npm run view\`      | Shows it in the browser, and reloads on a save |
| \`npm test\`          | Tests it on many small cases                   |
| \`npm run typecheck\` | Checks its types                               |
| \`npx morula --help\` | Lists all that the command can do              |

The manual starts at \`node_modules/morula/README.md\`. Keep \`${morula}\` with the project: a seed
replays bit for bit only in the same version of morula.
`;
  return new Map([
    ['package.json', json(manifest)],
    ['tsconfig.json', json({ compilerOptions, exclude: ['node_modules', 'out'] })],
    ['.gitignore', 'node_modules\nout\n'],
    ['README.md', readme],
  ]);
}
