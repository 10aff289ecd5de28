import type { Component, Portrayal } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/extend';
import type { DiscreteSpace, Site } from '@morula/spaces';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { checkDiscrete, mapOf, toColumns } from '../sites/site-map.js';
import { seatOffset, seatRadius } from '../sites/spread.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import type { LayerSource, SpheresLayer } from './layer.js';

export interface OccupantsOptions<C extends Component> extends ColorOptions {
  readonly color?: Color<C>;
  /** In 3 dimensions, cuts away the eighth that faces the viewer, through the middle. */
  readonly cutaway?: boolean;
}

/** Where some agents share a site, a lone one is no larger than this, so that it does not outweigh a group. */
const LONE = 0.6;

/** Portrays the agents that are on the sites of a discrete space: as discs, or in 3 dimensions as balls. */
export function occupants<C extends Component>(
  space: DiscreteSpace<C>,
  options: OccupantsOptions<C> = {},
): Portrayal {
  const sites = checkDiscrete('occupants()', space);
  checkOptions('occupants()', options, ['cutaway', ...COLOR_OPTIONS]);
  const { color, cutaway = false } = options;
  checkColor(color, options);

  function layer(): SpheresLayer {
    const { scene, center, room, fill } = mapOf(sites);
    const agents = space.agents.select((agent) => space.has(agent));
    const counts = new Map<Site, number>();
    const seats = agents.map((agent) => {
      const site = space.siteOf(agent);
      const seat = counts.get(site) ?? 0;
      counts.set(site, seat + 1);
      return { site, seat };
    });
    const largest = counts.size < seats.length ? LONE : 1;
    const positions = toColumns(
      seats.map(({ site, seat }) => {
        const offset = seatOffset(seat, counts.get(site)!, scene.solid);
        return center(site).map((middle, axis) => middle + fill * room(site) * offset[axis]);
      }),
    );
    const radii = Float64Array.from(
      seats,
      ({ site }) => fill * room(site) * Math.min(largest, seatRadius(counts.get(site)!, scene.solid)),
    );
    return {
      kind: 'spheres',
      ...scene,
      cutaway,
      positions,
      radii,
      ...colorAgents(agents, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'occupants', space, layer };
  return source;
}
