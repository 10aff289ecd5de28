import { model, simulate } from 'morula';

/** A simulation of a model that is only this setup, on one thread and seed 1 unless the options say otherwise. */
export function start(setup = () => {}, options = {}) {
  return simulate(model({ setup }), { seed: 1, threads: 1, ...options });
}

export const idsOf = (agents) => Array.from(agents, ({ id }) => id);

/** The list that a stream's events go into from now on. */
export function record(stream) {
  const events = [];
  stream.subscribe((event) => events.push(event));
  return events;
}

/** What the call throws. */
export function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error('Expected the call to throw.');
}
