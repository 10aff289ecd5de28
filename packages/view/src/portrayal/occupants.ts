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

/** The share of a site's radius that agents take. */
const FILL = 0.88;
/** All agents are of one size, but for those on a site with more than this many. */
const CROWD = 4;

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
    const { scene, center, room } = mapOf(sites);
    const agents = space.agents.select((agent) => space.has(agent));
    const counts = new Map<Site, number>();
    const seats = agents.map((agent) => {
      const site = space.siteOf(agent);
      const seat = counts.get(site) ?? 0;
      counts.set(site, seat + 1);
      return { site, seat };
    });
    const usual = Math.min(CROWD, 1 + seats.reduce((last, { seat }) => Math.max(last, seat), 0));
    const positions = toColumns(
      seats.map(({ site, seat }) => {
        const offset = seatOffset(seat, counts.get(site)!, scene.solid);
        return center(site).map((middle, axis) => middle + FILL * room(site) * offset[axis]);
      }),
    );
    const radii = Float64Array.from(
      seats,
      ({ site }) => FILL * room(site) * seatRadius(Math.max(usual, counts.get(site)!), scene.solid),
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
