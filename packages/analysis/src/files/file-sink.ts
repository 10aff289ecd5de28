import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { TextSink } from '../csv/csv-writer.js';

/** Writes UTF-8 text to a file, replacing any that is there. */
export function fileSink(path: string): TextSink {
  const file = openSync(path, 'w');
  return { write: (text) => writeFileSync(file, text), close: () => closeSync(file) };
}
