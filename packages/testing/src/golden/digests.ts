import type { Snapshot } from '@morula/ecs-core';
import { digestOf } from '@morula/ecs-core/internal';

/** One changed piece goes unseen with a chance of 2^-32. */
const DIGITS = 8;

/** The values of each field, in all the kinds of agent that have its component. */
function fieldsOf({ kinds }: Snapshot['agents']): Map<string, unknown[]> {
  const found = new Map<string, unknown[]>();
  for (const { components, fields } of kinds) {
    for (const component of components) {
      for (const { name } of component.fields) {
        const key = `field ${component.name}.${name}`;
        found.set(key, [...(found.get(key) ?? []), fields[name]]);
      }
    }
  }
  return found;
}

function* piecesOf(snapshot: Snapshot): Generator<[name: string, data: unknown]> {
  const { params, clock, agents, parts, schedule, stream } = snapshot;
  for (const [name, value] of Object.entries(params)) yield [`parameter ${name}`, value];
  yield ['clock', clock];
  const members = agents.kinds.map(({ components, ids }) => [components.map(({ name }) => name), ids]);
  yield ['population', [agents.nextId, members]];
  yield* fieldsOf(agents);
  for (const [state, fields] of Object.entries(agents.states))
    for (const [name, value] of Object.entries(fields)) yield [`state ${state}.${name}`, value];
  for (const [name, saved] of Object.entries(parts)) yield [`part ${name}`, saved];
  for (const [name, saved] of Object.entries(schedule.systems)) yield [`system ${name}`, saved];
  yield ['intervals', schedule.timings];
  yield ['random stream', stream];
}

/** A digest of each piece of the state, by name, with likely causes before their effects. */
export function digestsOf(snapshot: Snapshot): Map<string, string> {
  return new Map(Array.from(piecesOf(snapshot), ([name, data]) => [name, digestOf(data).slice(0, DIGITS)]));
}
