import { readFileSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '@morula/ecs-core';
import { messageOf } from '@morula/ecs-core/internal';
import { examplesFolder, isOurs } from '../installation.js';

interface Frame {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The frames outside Node and all packages, from the innermost cause outward. */
function modelFrames(error: unknown): Frame[] {
  if (!(error instanceof Error)) return [];
  const matches = (error.stack ?? '').matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/gm);
  const frames = Array.from(matches, ([, place, line, column]) => ({
    file: place.startsWith('file:') ? fileURLToPath(place) : place,
    line: Number(line),
    column: Number(column),
  }));
  const isModel = ({ file }: Frame): boolean => isAbsolute(file) && !isOurs(file);
  return [...modelFrames(error.cause), ...frames.filter(isModel)];
}

function excerpt({ file, line, column }: Frame): string {
  const place = `  ${file}:${line}:${column}`;
  try {
    const text = readFileSync(file, 'utf8').split(/\r?\n/)[line - 1];
    return text.length > 200
      ? place
      : `${place}\n    ${text}\n    ${text.slice(0, column - 1).replaceAll(/\S/g, ' ')}^`;
  } catch {
    return place;
  }
}

/** The message for an error, with the line of the user's file that it came from, and the exit status. */
export function explainError(error: unknown): { message: string; status: 1 | 2 } {
  const status = error instanceof InputError ? 2 : 1;
  const frame = modelFrames(error).find(({ file }) => status === 1 || !file.startsWith(examplesFolder + sep));
  const said = messageOf(error);
  const text = said.replace('the option memoryLimitMB', '--memory-limit');
  return { message: `morula: ${text}${frame ? `\n${excerpt(frame)}` : ''}`, status };
}
