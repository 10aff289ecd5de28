import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, type Simulation, type Snapshot } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/internal';
import { decodeCheckpoint, encodeCheckpoint, runOf } from '../checkpoints/checkpoint.js';
import { decodeFrame, decodeHead, encodeFrame, HEAD_BYTES, startsAsFrame } from '../checkpoints/format.js';
import { type Moment, Shelf } from '../history/history.js';
import { checkMaySave, readBytes } from './checkpoint-file.js';
import { fileSink, writing } from './file-sink.js';

/** For each state the file has two frames: a small one with its moment, and its checkpoint. */
class HistoryFile extends Shelf {
  readonly moments: Moment[] = [];
  private readonly places: { readonly from: number; readonly length: number }[] = [];
  private end = 0;
  private writer: Simulation | undefined;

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
    if (this.writer !== sim) {
      checkMaySave(path, run, (this.overwrite && !this.writer) || this.endsInHead(0));
      writing(path, () => mkdirSync(dirname(path), { recursive: true }));
    }
    this.writer = sim;
    const moment = { step: sim.steps, time: sim.time };
    const checkpoint = encodeCheckpoint(sim);
    const sink = fileSink(path, this.end > 0 ? this.end : undefined);
    try {
      for (const piece of encodeFrame(run, { moment })) sink.write(piece);
      const from = sink.bytes;
      for (const piece of checkpoint) sink.write(piece);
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

  /** Whether the file ends before the head of a frame at this place does. */
  private endsInHead(from: number): boolean {
    const head = existsSync(this.path) && readBytes(this.path, from, HEAD_BYTES);
    return head && head.length < HEAD_BYTES && startsAsFrame(head);
  }

  /** A last state that a crash has cut off is left out, and later written over. */
  private scan(): void {
    const { path } = this;
    const { size } = statSync(path);
    const lengthAt = (from: number): number =>
      this.endsInHead(from) ? Infinity : decodeHead(`'${path}'`, readBytes(path, from, HEAD_BYTES)).length;
    while (this.end < size) {
      const from = this.end + lengthAt(this.end);
      if (from > size) return;
      const { content } = decodeFrame(`'${path}'`, readBytes(path, this.end, from - this.end));
      const moment = (content as { moment?: Moment } | null)?.moment;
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
