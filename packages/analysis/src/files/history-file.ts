import { existsSync, statSync } from 'node:fs';
import { InputError, type Simulation, type Snapshot } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/extend';
import { decodeCheckpoint, encodeCheckpoint, runOf } from '../checkpoints/checkpoint.js';
import { decodeFrame, decodeHead, encodeFrame, HEAD_BYTES } from '../checkpoints/format.js';
import { type Moment, Shelf } from '../history/history.js';
import { checkMaySave, readBytes } from './checkpoint-file.js';
import { fileSink } from './file-sink.js';

/** For each state the file has two frames: a small one with its moment, and its checkpoint. */
class HistoryFile extends Shelf {
  readonly moments: Moment[] = [];
  private readonly places: { readonly from: number; readonly length: number }[] = [];
  private end = 0;
  private writer: string | undefined;

  constructor(
    private readonly path: string,
    private readonly overwrite: boolean,
  ) {
    super();
    if (!overwrite && existsSync(path)) this.scan();
  }

  put(sim: Simulation): void {
    const { path } = this;
    const run = runOf(sim);
    if (this.writer !== run)
      checkMaySave(
        path,
        run,
        (this.overwrite && this.writer === undefined) || (existsSync(path) && statSync(path).size === 0),
      );
    this.writer = run;
    const moment = { step: sim.steps, time: sim.time };
    const sink = fileSink(path, this.end > 0 ? this.end : undefined);
    try {
      for (const piece of encodeFrame(run, { moment })) sink.write(piece);
      const from = sink.bytes;
      for (const piece of encodeCheckpoint(sim)) sink.write(piece);
      this.places.push({ from, length: sink.bytes - from });
      this.moments.push(moment);
      this.end = sink.bytes;
    } finally {
      sink.close();
    }
  }

  protected read(index: number): Snapshot {
    const { from, length } = this.places[index];
    return decodeCheckpoint(readBytes(this.path, from, length), `State ${index} of '${this.path}'`).state;
  }

  /** A last state that a crash has cut off is left out, and later written over. */
  private scan(): void {
    const { path } = this;
    const { size } = statSync(path);
    const lengthAt = (from: number): number =>
      from + HEAD_BYTES > size && from > 0
        ? Infinity
        : decodeHead(`'${path}'`, readBytes(path, from, HEAD_BYTES)).length;
    while (this.end < size) {
      const from = this.end + lengthAt(this.end);
      if (from > size) return;
      const { moment } = decodeFrame(`'${path}'`, readBytes(path, this.end, from - this.end)).content as {
        moment?: Moment;
      };
      if (!moment)
        throw new InputError(`'${path}' is a checkpoint, not a history. Read it with readCheckpoint().`);
      const length = lengthAt(from);
      if (from + length > size) return;
      this.moments.push(moment);
      this.places.push({ from, length });
      this.end = from + length;
    }
  }
}

/** A file of past states, to load from or to record in. Only the run that began it can add to it, unless `overwrite` starts it anew. */
export function historyFile(path: string, options: { readonly overwrite?: boolean } = {}): Shelf {
  checkOptions('historyFile()', options, ['overwrite']);
  return new HistoryFile(path, options.overwrite === true);
}
