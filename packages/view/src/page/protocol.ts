// What the page and the host of a simulation tell each other. All of it is plain data.
import type { Params, ParamValue, Seed, StopReason } from '@morula/ecs-core';
import type { Cut, Viewpoint } from '../picture/viewpoint.js';
import type { Sight } from '../portrayal/sight.js';

export interface Description {
  readonly name: string;
  readonly description: string;
  readonly params: Params;
  readonly timeUnit: string | undefined;
  /** The names of the files that it can make. */
  readonly downloads: readonly string[];
}

export interface Settings {
  readonly seed: Seed;
  readonly params: Readonly<Record<string, ParamValue>>;
}

export type Action =
  | ({ readonly do: 'start' } & Settings)
  | { readonly do: 'set'; readonly name: string; readonly value: ParamValue }
  | { readonly do: 'step'; readonly steps: number }
  /** The speed is in the run's `unit` for each second, and can be Infinity. */
  | { readonly do: 'play'; readonly seconds: number; readonly speed: number }
  | { readonly do: 'look' };

/** What the page wants to see. */
export interface Wishes {
  readonly cut?: Cut;
  readonly agent?: number;
  /** For panels that draw. */
  readonly surface: {
    readonly width: number;
    readonly height: number;
    readonly ratio: number;
    readonly ink: string;
  };
}

/** The metrics at the start, at even intervals, and now. */
export interface RecordedMetrics {
  readonly step: readonly number[];
  readonly time: readonly number[];
  readonly metrics: Readonly<Record<string, readonly number[]>>;
}

export type Rows = readonly (readonly [name: string, value: string | number])[];

export interface ShownPanel {
  readonly title: string;
  readonly content: string | Rows | ImageBitmap;
}

export interface Frame extends Sight {
  readonly step: number;
  readonly time: number;
  readonly agents: number;
  /** What a speed counts, and a speed at which the run is good to watch. */
  readonly unit: 'steps' | 'time';
  readonly pace: number;
  /** The share of the model's own length that is done; undefined if it has none. */
  readonly progress: number | undefined;
  readonly stopReason: StopReason | undefined;
  readonly history: RecordedMetrics;
  readonly panels: readonly ShownPanel[];
  /** The fields of the agent that was asked for; null if it is gone. */
  readonly inspected: Rows | null | undefined;
}

/** The calls that the page can make. */
export interface Calls {
  describe(): Description;
  act(action: Action, wishes: Wishes): Frame;
  digest(): string;
  download(name: string, viewpoint: Viewpoint): Blob;
}

/** Where an error came from. */
export interface Trace {
  /** Its stack, after those of its causes. */
  readonly stack: string;
  /** In a compiled rule: the text of its function, and a place in that. */
  readonly rule?: { readonly text: string; readonly at: number };
}

export interface Request {
  readonly id: number;
  readonly call: keyof Calls;
  readonly args: unknown[];
}

export type Reply = { readonly id: number } & (
  { readonly result: unknown } | { readonly message: string; readonly trace: Trace }
);
