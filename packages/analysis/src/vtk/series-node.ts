import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { InputError, type Simulation } from '@morula/ecs-core';
import { readBytes } from '../files/checkpoint-file.js';
import { fileSink, writing } from '../files/file-sink.js';
import { type VtkDataSet, vtkDataSets } from './data-sets.js';
import { attributesOf } from './xml.js';

/** The comment tells our series from a user's own files. */
const HEAD =
  '<?xml version="1.0"?>\n<!-- A morula series -->\n<VTKFile type="Collection" version="1.0">\n  <Collection>\n';
const TAIL = '  </Collection>\n</VTKFile>\n';

/** How far a series had got. */
export interface VtkMark {
  /** Of each frame. */
  readonly times: readonly number[];
}

const fileOf = ({ name, ending }: VtkDataSet, frame: number): string =>
  `${name}_${String(frame).padStart(6, '0')}.${ending}`;

const entryOf = (set: VtkDataSet, frame: number, time: number): string =>
  `    <DataSet${attributesOf({ timestep: time, part: 0, file: fileOf(set, frame) })}/>\n`;

function withFile(path: string, use: (file: number) => void): void {
  writing(path, () => {
    const file = openSync(path, 'r+');
    try {
      use(file);
    } finally {
      closeSync(file);
    }
  });
}

/** The names of the files that a series has left in a folder: the frames, and then the indexes by which they are known. */
export function vtkFilesIn(folder: string): string[] {
  const entries = writing(folder, () => {
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      if (/^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? '')) return [];
      throw error;
    }
  });
  const names = entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  const indexes = names.filter(
    (name) =>
      name.endsWith('.pvd') &&
      new TextDecoder().decode(readBytes(join(folder, name), 0, HEAD.length)) === HEAD,
  );
  const frames = names.filter(
    (name) => indexes.includes(name.replace(/_\d{6,}\.vt[pi]$/, '.pvd')) && !name.endsWith('.pvd'),
  );
  return [...frames, ...indexes];
}

/** For each data set a file for each frame, and a `.pvd` with their times, which is whole after every frame. */
export class VtkSeries {
  private readonly sets: readonly VtkDataSet[];
  private readonly times: number[];
  /** For each data set, where the entries of its index end. */
  private readonly ends: number[];
  /** The frames below this are on the disk for sure. */
  private synced: number;

  constructor(
    private readonly sim: Simulation,
    private readonly folder: string,
    from: VtkMark | undefined,
  ) {
    const sets = (this.sets = vtkDataSets(sim));
    const times = (this.times = [...(from?.times ?? [])]);
    this.synced = times.length;
    const kept = new Set(sets.flatMap((set) => times.map((_, frame) => fileOf(set, frame))));
    const lost = [...kept].find((name) => !existsSync(join(folder, name)));
    if (lost !== undefined) {
      throw new InputError(
        `'${folder}' has lost '${lost}', which it had at the checkpoint. Put it back, or choose another folder.`,
      );
    }
    writing(folder, () => mkdirSync(folder, { recursive: true }));
    this.ends = sets.map((set) => {
      const entries = times.map((time, frame) =>
        times[frame + 1] === time ? '' : entryOf(set, frame, time),
      );
      const text = HEAD + entries.join('');
      writing(this.indexOf(set), () => writeFileSync(this.indexOf(set), text + TAIL));
      return Buffer.byteLength(text);
    });
    for (const name of this.indexes) kept.add(name);
    for (const name of vtkFilesIn(folder))
      if (!kept.has(name)) writing(folder, () => rmSync(join(folder, name)));
  }

  /** The names of the `.pvd` files, which are the ones to open. */
  get indexes(): string[] {
    return this.sets.map(({ name }) => `${name}.pvd`);
  }

  /** Writes a frame now. ParaView would draw two of one time together, so the index lists only the later one. */
  record(): void {
    const { sets, times, ends } = this;
    const { time } = this.sim;
    const frame = times.length;
    if (time < times[frame - 1]) {
      throw new InputError(
        `The series has a frame at time ${times[frame - 1]}, so it cannot take one at ${time}. Start another series.`,
      );
    }
    for (const set of sets) set.write(fileSink(join(this.folder, fileOf(set, frame))));
    sets.forEach((set, k) => {
      const entry = entryOf(set, frame, time);
      const at = ends[k] - (time === times[frame - 1] ? Buffer.byteLength(entryOf(set, frame - 1, time)) : 0);
      const bytes = Buffer.from(entry + TAIL);
      withFile(this.indexOf(set), (file) => {
        for (let done = 0; done < bytes.length;)
          done += writeSync(file, bytes, done, bytes.length - done, at + done);
      });
      ends[k] = at + Buffer.byteLength(entry);
    });
    times.push(time);
  }

  /** Puts all frames so far on the disk, and returns plain data from which another series can go on. */
  mark(): VtkMark {
    for (; this.synced < this.times.length; this.synced++)
      for (const set of this.sets) withFile(join(this.folder, fileOf(set, this.synced)), fsyncSync);
    return { times: [...this.times] };
  }

  private indexOf({ name }: VtkDataSet): string {
    return join(this.folder, `${name}.pvd`);
  }
}

/**
 * Starts a series for ParaView, which replaces any in that folder.
 * @param from what `mark` gave: the series is cut back to that point, and goes on from it
 */
export function vtkSeries(sim: Simulation, folder: string, from?: VtkMark): VtkSeries {
  return new VtkSeries(sim, folder, from);
}
