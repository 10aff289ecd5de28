// What the command line hands to its page.
import type { ParamValue, Seed } from '@morula/ecs-core';

/** A model as the script of a worker. */
export interface Script {
  readonly code: string;
  /** From each offset in the code up to the next lies a line of one of the user's files, or with a file of -1 none. */
  readonly marks: readonly (readonly [offset: number, file: number, line: number])[];
  readonly files: readonly { readonly name: string; readonly lines: readonly string[] }[];
}

/** The server gives this for a model that cannot be read. */
export interface Unreadable {
  readonly error: string;
}

export interface GalleryEntry {
  readonly name: string;
  readonly description: string;
}

export type Packed =
  | {
      /** The address of a script that can change, or in an export the script itself. */
      readonly script: string | Script;
      readonly seed?: Seed;
      readonly params?: Readonly<Record<string, ParamValue>>;
    }
  | { readonly gallery: readonly GalleryEntry[] };
