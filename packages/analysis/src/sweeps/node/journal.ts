import { closeSync, existsSync, fsyncSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { InputError } from '@morula/ecs-core';
import { decodeFrame, decodeHead, encodeFrame, HEAD_BYTES } from '../../checkpoints/format.js';
import { readBytes } from '../../files/checkpoint-file.js';
import { writing } from '../../files/file-sink.js';
import type { Outcome } from '../../runs/job.js';

const SYNC_EVERY_MS = 2000;
const CACHED_BYTES = 16e6;

/** Appends outcomes to a file, each chunk as a frame with a checksum. */
export class JournalWriter {
  private readonly file: number;
  private syncedAt = performance.now();

  /** @param whole the bytes of the file that hold whole frames */
  constructor(
    private readonly path: string,
    private readonly study: string,
    whole: number,
  ) {
    if (existsSync(path) && statSync(path).size > whole) writing(path, () => truncateSync(path, whole));
    this.file = writing(path, () => openSync(path, 'a'));
  }

  append(outcomes: readonly Outcome[]): void {
    writing(this.path, () => writeFileSync(this.file, Buffer.concat(encodeFrame(this.study, outcomes))));
    if (performance.now() - this.syncedAt < SYNC_EVERY_MS) return;
    writing(this.path, () => fsyncSync(this.file));
    this.syncedAt = performance.now();
  }

  close(): void {
    closeSync(this.file);
  }
}

interface Frame {
  readonly path: string;
  readonly from: number;
  readonly length: number;
}

export const Status = { missing: 0, ok: 1, failed: 2 } as const;

/** Where each run's outcome is, in some journals. It takes 5 bytes a run. */
export class JournalIndex {
  /** By run, from 0. */
  readonly statuses: Uint8Array;
  /** By path: the bytes up to the first frame that is cut off or damaged. The runs from there on count as not done. */
  readonly whole = new Map<string, number>();
  private readonly frames: Frame[] = [];
  private readonly frameOf: Int32Array;

  constructor(
    paths: readonly string[],
    private readonly study: string,
    size: number,
  ) {
    this.statuses = new Uint8Array(size);
    this.frameOf = new Int32Array(size);
    for (const path of paths) this.scan(path);
  }

  count(status: number): number {
    return this.statuses.reduce((sum, each) => sum + +(each === status), 0);
  }

  /** In order of run, each once. */
  *outcomes(): Generator<Outcome> {
    const cache = new Map<number, Map<number, Outcome>>();
    let bytes = 0;
    for (let run = 1; run <= this.statuses.length; run++) {
      if (this.statuses[run - 1] === Status.missing) continue;
      const number = this.frameOf[run - 1];
      if (!cache.has(number)) {
        if ((bytes += this.frames[number].length) > CACHED_BYTES) {
          cache.clear();
          bytes = 0;
        }
        cache.set(number, new Map(this.read(this.frames[number]).map((outcome) => [outcome.run, outcome])));
      }
      const left = cache.get(number)!;
      yield left.get(run)!;
      left.delete(run);
      if (left.size === 0) cache.delete(number);
    }
  }

  private read({ path, from, length }: Frame): Outcome[] {
    return decodeFrame(`'${path}'`, readBytes(path, from, length)).content as Outcome[];
  }

  private scan(path: string): void {
    const { size } = statSync(path);
    let from = 0;
    while (from < size) {
      let frame: Frame & { run: string };
      let outcomes: Outcome[];
      try {
        frame = { path, from, ...decodeHead('', readBytes(path, from, HEAD_BYTES)) };
        outcomes = this.read(frame);
      } catch {
        break;
      }
      if (frame.run !== this.study)
        throw new InputError(`'${path}' is of a different sweep. Move it out of that folder.`);
      for (const { run, cause } of outcomes) {
        if (this.statuses[run - 1] === Status.ok) continue;
        this.statuses[run - 1] = cause === null ? Status.ok : Status.failed;
        this.frameOf[run - 1] = this.frames.length;
      }
      this.frames.push(frame);
      from += frame.length;
    }
    this.whole.set(path, from);
  }
}
