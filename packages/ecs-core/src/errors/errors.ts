/** A call, an option or a parameter was wrong. Nothing has been changed. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A size is beyond a stated limit, such as the simulation's memory budget. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Where in a run something failed. */
export interface RunPlace {
  /** The unique name of the system or rule. */
  readonly system: string;
  /** The id of the agent whose turn it was, in a rule. */
  readonly agent?: number;
  readonly step: number;
  readonly time: number;
}

/** A system failed. `cause` is what it threw, and its stack points into the model's code. */
export class RunError extends Error {
  override name = 'RunError';
  readonly place: RunPlace;

  constructor(place: RunPlace, cause: unknown) {
    const who =
      place.agent === undefined
        ? `System '${place.system}' failed`
        : `Rule '${place.system}' failed for agent ${place.agent}`;
    super(`${who} at step ${place.step} (time ${place.time}): ${messageOf(cause)}`, { cause });
    this.place = place;
  }
}
