import { randomUUID } from 'node:crypto';
import { unwatchFile, watchFile } from 'node:fs';
import { dirname } from 'node:path';
import { isOurs } from '../installation.js';
import type { Script, Unreadable } from './browser/packed.js';
import { BundleError, bundleModel } from './bundles.js';

/** Files are polled, since that also sees an editor replace one, and works on every file system. */
const POLL_MS = 150;

/** A model's script, which is made again when one of its files has been saved. */
export class WatchedModel {
  version = randomUUID();
  private made: Promise<Script | Unreadable> | undefined;
  private readonly watched = new Set<string>();
  private isClosed = false;

  constructor(
    private readonly file: string,
    private readonly changed: () => void,
  ) {}

  /** A model that could not be read is tried again, since a missing package cannot be watched. */
  script(): Promise<Script | Unreadable> {
    return (this.made ??= this.make());
  }

  close(): void {
    this.isClosed = true;
    this.forget([...this.watched]);
  }

  private readonly onSave = (): void => {
    this.made = undefined;
    this.version = randomUUID();
    this.changed();
  };

  private async make(): Promise<Script | Unreadable> {
    this.watch([this.file]);
    try {
      const { content, inputs } = await bundleModel(this.file);
      this.watch(inputs);
      this.forget([...this.watched].filter((path) => path !== this.file && !inputs.includes(path)));
      return content;
    } catch (error) {
      this.made = undefined;
      // A folder changes when a file that was missing appears in it.
      if (error instanceof BundleError) this.watch([...error.inputs, ...error.inputs.map(dirname)]);
      return { error: (error as Error).message };
    }
  }

  private forget(paths: readonly string[]): void {
    for (const path of paths) {
      this.watched.delete(path);
      unwatchFile(path, this.onSave);
    }
  }

  private watch(paths: readonly string[]): void {
    for (const path of paths) {
      if (
        this.isClosed ||
        this.watched.has(path) ||
        path.endsWith('<stdin>') ||
        (path !== this.file && isOurs(path))
      )
        continue;
      this.watched.add(path);
      watchFile(path, { interval: POLL_MS }, this.onSave);
    }
  }
}
