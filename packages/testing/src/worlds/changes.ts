import type { Agent, Simulation } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/internal';
import { ContinuousSpace, DiscreteSpace } from '@morula/spaces/internal';
import { kindOf, spaceOf } from './parts.js';
import { type AgentRow, spawnRow } from './world.js';

/** A number picks among the living agents, in order of id and round again, so that any sequence fits any world. */
export type Change =
  | { readonly birth: AgentRow }
  | { readonly death: number }
  | {
      readonly move: number;
      readonly to: { readonly site?: number; readonly x?: number; readonly y?: number; readonly z?: number };
    };

/** Returns false, and does nothing, where there is nobody to pick or no room. */
export function applyChange(sim: Simulation, change: Change): boolean {
  const everyone = sim.agents();
  const pick = (rank: number): Agent | null => (everyone.size > 0 ? everyone.at(rank % everyone.size) : null);
  if ('birth' in change) {
    const { site, components } = change.birth;
    const town = spaceOf(sim, DiscreteSpace, components === undefined ? undefined : kindOf(sim, components));
    if (site !== undefined && town && !town.hasRoom(site)) return false;
    spawnRow(sim, change.birth, pick)();
    return true;
  }
  const agent = pick('death' in change ? change.death : change.move);
  if (!agent) return false;
  if ('death' in change) {
    agent.remove();
    return true;
  }
  const { site, ...point } = change.to;
  const kind = engineOf(sim).store.kindAt(agent.slot);
  const [town, sea] = [spaceOf(sim, DiscreteSpace, kind), spaceOf(sim, ContinuousSpace, kind)];
  const hops = site !== undefined && town?.has(agent) === true && town.hasRoom(site);
  if (hops) town.moveTo(agent, site);
  if (sea && point.x !== undefined) Object.assign(agent, point);
  return hops || (sea !== undefined && point.x !== undefined);
}
