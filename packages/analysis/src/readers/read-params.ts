import { InputError, type Params, type ParamValue } from '@morula/ecs-core';
import { InputTable } from './input-table.js';
import { bytesOf, type Content, decodeText, placeIn } from './text/decode.js';
import { isRecord, parseJson, placeInJson } from './text/json.js';

/** A file of names and values. */
interface Settings {
  readonly value: unknown;
  readonly place: (path: readonly string[]) => string;
  /** How a value is spelled, where the format would turn 1.10 or 007 into another text. */
  readonly spelling?: (path: readonly string[]) => string | undefined;
}

function fromJson(text: string, name: string): Settings {
  const documents = parseJson(text, name);
  if (documents.length > 1)
    throw new InputError(
      `${name}, ${placeInJson(text, [1])}: More follows the first value. Keep one object, in braces.`,
    );
  return { value: documents[0], place: (path) => placeInJson(text, [0, ...path]) };
}

/** One JSON value, in any encoding, with errors by line and column. */
export function readJson(content: Content, name: string): unknown {
  return fromJson(decodeText(bytesOf(content, name), name), name).value;
}

async function fromYaml(text: string, name: string): Promise<Settings> {
  const { isNode, isScalar, parseDocument } = await import('yaml');
  const document = parseDocument(text, { prettyErrors: false, logLevel: 'error' });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const problem =
      fault.code === 'MULTIPLE_DOCS' ? 'A second document starts here. Keep one' : fault.message;
    throw new InputError(`${name}, ${placeIn(text, fault.pos[0])}: This is not valid YAML. ${problem}.`);
  }
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw new InputError(`${name} is not valid YAML. ${(error as Error).message}.`);
  }
  return {
    value,
    place(path) {
      const node = document.getIn(path, true);
      return placeIn(text, (isNode(node) && node.range?.[0]) || 0);
    },
    spelling(path) {
      const node = document.getIn(path, true);
      return isScalar(node) ? node.source : undefined;
    },
  };
}

async function fromToml(text: string, name: string): Promise<Settings> {
  const { parse, TomlError } = await import('smol-toml');
  function place(path: readonly string[]): string {
    const key = (path.at(-1) ?? '').replaceAll(/\W/g, '.');
    const found = new RegExp(`^[^#\\n]*?(?<![\\w-])${key}["']?[ \\t]*(=[ \\t]*|(?=[\\].]))`, 'm').exec(text);
    return placeIn(text, found ? found.index + found[0].length : 0);
  }
  try {
    return { value: parse(text), place };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const problem = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
    throw new InputError(
      `${name}, line ${error.line}, column ${error.column}: This is not valid TOML: ${problem}.`,
    );
  }
}

function settingsIn(text: string, name: string): Settings | Promise<Settings> {
  if (/\.ya?ml$/i.test(name)) return fromYaml(text, name);
  if (/\.toml$/i.test(name)) return fromToml(text, name);
  if (/\.json$/i.test(name) || /^\s*\{/.test(text)) return fromJson(text, name);
  return /^[ \t]*[\w"']+[ \t]*=/m.test(text) ? fromToml(text, name) : fromYaml(text, name);
}

const isMapping = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) || (typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === null);

/**
 * Reads values for these parameters from JSON, YAML or TOML, or those of a `run.json`, and checks each.
 * @param name what errors call the file; its ending tells the format
 */
export async function readParams(
  content: Content,
  name: string,
  params: Params,
): Promise<Record<string, ParamValue>> {
  const text = decodeText(bytesOf(content, name), name).replaceAll(/\r\n?/g, '\n');
  if (text.trim() === '') throw new InputError(`${name} is empty. Check that it was saved.`);
  const { value: whole, place, spelling } = await settingsIn(text, name);
  if (!isMapping(whole))
    throw new InputError(
      `${name}, ${place([])}: Expected names with values, as in size: 40, size = 40 or { "size": 40 }.`,
    );
  // Beside a section of parameters, a seed or a length would be passed over without a sign.
  const isNested = isMapping(whole.params) && ('digest' in whole || Object.keys(whole).length === 1);
  const [values, path] = isNested ? [whole.params as typeof whole, ['params']] : [whole, []];
  const names = Object.keys(params);
  const spelled = new Set<string>();
  const columns = Object.entries(values).map(([key, value]) => ({
    name: key,
    at: () => (value === null ? '' : spelled.has(key) ? (spelling?.([...path, key]) ?? value) : value),
    place: (row: number) => `${place([...path, key])}${row < 0 ? '' : ` (${key})`}`,
  }));
  const entries = [...new InputTable(name, { length: 1, columns }).match(names)].map(([known, column]) => {
    if (values[column.name] === null)
      throw column.error(0, 'The value is missing. Give one, or remove the name.');
    if (params[known].type === 'text' || params[known].type === 'choice') spelled.add(column.name);
    return [known, column.param(0, params[known])] as const;
  });
  return Object.fromEntries(entries);
}
