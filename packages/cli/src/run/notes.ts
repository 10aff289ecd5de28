import type { Batch, Checkpoint, FormatName } from '@morula/analysis';
import { type CollectorMark, FORMATS } from '@morula/analysis/internal';
import type { FolderMark, VtkMark } from '@morula/analysis/node';
import { InputError } from '@morula/ecs-core';
import { BACKENDS } from './backend.js';
import type { Recipe, RunReport } from './report.js';

/** What a checkpoint of the command line holds besides the state. */
export interface Notes {
  readonly recipe: Recipe;
  /** As the run was given them. The model may since have changed live ones. */
  readonly params: RunReport['params'];
  /** Of the run that saved it. The default is the CPU. */
  readonly backend?: RunReport['backend'];
  readonly format: FormatName;
  readonly agentSeries: boolean;
  /** The rows of metrics so far, without one that only marks the end. */
  readonly metrics: readonly Batch[];
  readonly collectors: Readonly<Record<string, CollectorMark>>;
  /** The id of the folder whose tables reach up to the checkpoint, if there is one. */
  readonly folder: string | undefined;
  readonly tables: FolderMark;
  /** Only if the run writes VTK. */
  readonly vtk?: VtkMark;
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

const isWhole = ({ columns, data, length }: Batch): boolean =>
  columns.length === data.length &&
  data.every(({ values, missing }) => values instanceof Float64Array && values.length === length && !missing);

function makeSense({ recipe, params, backend = 'cpu', format, metrics, collectors, tables }: Notes): boolean {
  try {
    return (
      isObject(recipe) &&
      isObject(params) &&
      Array.isArray(recipe.changes ?? []) &&
      BACKENDS.includes(backend) &&
      FORMATS.includes(format) &&
      metrics.length > 0 &&
      metrics.every(isWhole) &&
      Object.hasOwn(collectors, 'metrics') &&
      Object.values(collectors).every(
        ({ lookedAt, last: [step, time], columns }) =>
          Object.values(columns).every((list) => list.every(isObject)) &&
          lookedAt < Infinity &&
          [lookedAt, step, time].every((value) => typeof value === 'number'),
      ) &&
      Object.values(tables).every(
        ({ bytes, columns }) => Number.isSafeInteger(bytes) && bytes >= 0 && columns.every(isObject),
      )
    );
  } catch {
    return false;
  }
}

/** Those of a checkpoint that the command line saved. */
export function notesOf(checkpoint: Checkpoint | undefined): Notes | undefined {
  const notes = (checkpoint?.notes as { morulaRun?: Notes } | null | undefined)?.morulaRun;
  if (notes === undefined || makeSense(notes)) return notes;
  throw new InputError("The checkpoint is damaged in its record of the run's output. Use an earlier one.");
}
