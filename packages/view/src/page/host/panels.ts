import { InputError, type Simulation } from '@morula/ecs-core';
import { engineOf, messageOf, show } from '@morula/ecs-core/internal';
import type { Panel } from '../../portrayal/panel.js';
import type { Rows, ShownPanel, Wishes } from '../protocol.js';

export function rowsOf(record: object): Rows {
  return Object.entries(record).map(([name, value]: [string, unknown]) => [
    name,
    typeof value === 'number' || typeof value === 'string' ? value : (JSON.stringify(value) ?? ''),
  ]);
}

function contentOf(
  { content }: Panel,
  { width, height, ratio, ink }: Wishes['surface'],
): ShownPanel['content'] {
  if (typeof content !== 'function') {
    const canvas = new OffscreenCanvas(Math.ceil(width * ratio), Math.ceil(height * ratio));
    const context = canvas.getContext('2d')!;
    context.scale(ratio, ratio);
    context.fillStyle = context.strokeStyle = ink;
    content.draw(context, { width, height });
    return canvas.transferToImageBitmap();
  }
  const given = content();
  if (given === undefined || given === null)
    throw new InputError(`It must give a text, a number or an object of those, but gave ${show(given)}.`);
  return typeof given === 'object' ? rowsOf(given) : String(given);
}

export function panelsOf(sim: Simulation, { surface }: Wishes): ShownPanel[] {
  const panels = sim.portrayals.filter((portrayal): portrayal is Panel => portrayal.kind === 'panel');
  return engineOf(sim).readOnly('in a panel, which must leave the run as it is', () =>
    panels.map((each) => {
      try {
        return { title: each.title, content: contentOf(each, surface) };
      } catch (cause) {
        const message = messageOf(cause);
        throw new Error(`Panel '${each.title}' failed at step ${sim.steps}: ${message}`, { cause });
      }
    }),
  );
}

/** Null if the agent is gone. */
export function inspect(sim: Simulation, id: number): Rows | null {
  const agent = sim.agent(id) as { slot: number; toJSON(): object } | null;
  if (!agent) return null;
  const { store, extraColumns } = engineOf(sim);
  const places = extraColumns.flatMap((column) => {
    const value = column.valueAt(agent.slot);
    return value === null ? [] : [[column.name, value] as const];
  });
  return [
    ['components', store.kindAt(agent.slot).name],
    ...places,
    ...rowsOf(agent.toJSON()).filter(([name]) => name !== 'id'),
  ];
}
