/** A call, an option or a parameter was wrong. Nothing has been changed. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A size is beyond a stated limit, such as the simulation's memory budget. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

/** State was read whose present values are on a GPU. */
export class StaleError extends InputError {
  override name = 'StaleError';
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Where in a run something failed. */
export interface RunPlace {
  /** The unique name of the system, rule or event. */
  readonly system: string;
  /** The id of the agent whose turn it was, in a rule. */
  readonly agent?: number;
  /** The site whose turn it was, in a rule for sites. */
  readonly site?: number;
  readonly step: number;
  readonly time: number;
}

/** A system failed. `cause` is what it threw, and its stack points into the model's code. */
export class RunError extends Error {
  override name = 'RunError';
  readonly place: RunPlace;

  constructor(place: RunPlace, cause: unknown, isEvent = false) {
    const turn =
      place.agent === undefined
        ? place.site === undefined
          ? ''
          : ` for site ${place.site}`
        : ` for agent ${place.agent}`;
    const who = `${isEvent ? 'Event' : turn ? 'Rule' : 'System'} '${place.system}' failed${turn}`;
    super(`${who} at step ${place.step} (time ${place.time}): ${messageOf(cause)}`, { cause });
    this.place = place;
  }
}
