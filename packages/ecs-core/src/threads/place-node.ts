// Where a function lies in its file. Short of calling it, only the engine's inspector can tell.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { createRequire, findSourceMap, type SourceMapping } from 'node:module';

/** The place of a function's parameters, counted from 0. */
interface Start {
  readonly script: string;
  readonly line: number;
  readonly column: number;
}

const KEY = 'morula: the function to find';
const starts = new WeakMap<object, Start | undefined>();

/** A session on its own thread opens no port, and answers at once. */
function ask<T>(session: Session, method: string, params: object = {}): T {
  let answer: unknown;
  session.post(method, params, (_, result) => (answer = result));
  return answer as T;
}

function inspect(fn: object): Start | undefined {
  const inspector = createRequire(process.execPath)('node:inspector') as { Session: new () => Session };
  const session = new inspector.Session();
  const scripts = new Map<string, string>();
  session.connect();
  try {
    Reflect.set(globalThis, KEY, fn);
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
      expression: `globalThis['${KEY}']`,
    });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    const { scriptId, lineNumber, columnNumber } = internalProperties!.find(
      ({ name }) => name === '[[FunctionLocation]]',
    )!.value!.value as Required<Debugger.Location>;
    session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
    ask(session, 'Debugger.enable');
    const script = scripts.get(scriptId);
    return script ? { script, line: lineNumber, column: columnNumber } : undefined;
  } finally {
    Reflect.deleteProperty(globalThis, KEY);
    session.disconnect();
  }
}

function startOf(fn: object): Start | undefined {
  try {
    if (!starts.has(fn)) starts.set(fn, inspect(fn));
    return starts.get(fn);
  } catch {
    // Node can be built without an inspector, or forbid it.
    return undefined;
  }
}

export function placeIn(fn: object, before: string): string | undefined {
  const start = startOf(fn);
  if (!start) return undefined;
  const lines = before.split('\n');
  const line = start.line + lines.length - 1;
  const column = (lines.length === 1 ? start.column : 0) + lines.at(-1)!.length;
  const entry: Partial<SourceMapping> = findSourceMap(start.script)?.findEntry(line, column) ?? {};
  const { originalSource = start.script, originalLine = line, originalColumn = column } = entry;
  return `${originalSource}:${originalLine + 1}:${originalColumn + 1}`;
}
