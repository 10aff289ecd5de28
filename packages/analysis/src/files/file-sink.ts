import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { InputError } from '@morula/ecs-core';
import type { Sink } from '../writers/writer.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some room',
  EDQUOT: 'your quota is used up. Free some room',
  EFBIG: 'the file would be larger than is allowed. Raise that limit',
  ENOENT: 'its folder does not exist. Make it',
  EISDIR: 'it is a folder. Give the name of a file',
};

/** Turns an error of the system into one that names the file and the remedy. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (error instanceof InputError || typeof code !== 'string') throw error;
    throw new InputError(
      `Cannot write to '${path}' (${code}): ${CAUSES[code] ?? 'check the path and your rights'}, or choose another place.`,
      { cause: error },
    );
  }
}

/** A file that is being written. */
export interface FileSink extends Sink {
  /** Its length so far. */
  readonly bytes: number;
  /** Returns once all is on the disk. */
  sync(): void;
  close(): void;
}

/** One write of the system takes less than 2 GiB. */
const MOST = 1 << 30;

/**
 * Writes to a file, replacing any that is there.
 * @param keep goes on after this many bytes of the file instead
 */
export function fileSink(path: string, keep?: number): FileSink {
  let file = writing(path, () => openSync(path, keep === undefined ? 'w' : 'r+'));
  let bytes = keep ?? 0;
  if (fstatSync(file).size < bytes) {
    closeSync(file);
    throw new InputError(
      `'${path}' has lost rows that it had at the checkpoint. Put it back, or choose another folder.`,
    );
  }
  if (keep !== undefined) writing(path, () => ftruncateSync(file, keep));
  return {
    get bytes() {
      return bytes;
    },
    write(data) {
      const array = typeof data === 'string' ? Buffer.from(data) : data;
      writing(path, () => {
        for (let done = 0; done < array.length;)
          done += writeSync(
            file,
            array,
            done,
            Math.min(MOST, array.length - done),
            keep === undefined ? null : bytes + done,
          );
      });
      bytes += array.length;
    },
    sync: () => writing(path, () => fsyncSync(file)),
    close() {
      const open = file;
      file = -1;
      if (open >= 0) writing(path, () => closeSync(open));
    },
  };
}
