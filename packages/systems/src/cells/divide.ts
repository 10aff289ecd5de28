import { type Inputs, rule, type System } from '@morula/ecs-core';
import { Position, type Space, sphereRadius } from '@morula/spaces';
import { Cell, Division } from './cell.js';

/**
 * Divides each living cell whose division is pending into two of half the volume. With R the mother's radius and e
 * a random direction, the daughter appears R e away, and the mother, who keeps her id, steps back by R e / 2.
 */
export function divide(space: Space): System {
  return {
    name: 'divide',
    attach(engine, post) {
      engine.checkOwns('The space of divide()', space);
      engine.require([...space.terms, Cell], Division);
      return rule(
        'divide',
        [Cell, Division, Position, ...space.terms],
        (me, { tissue, radiusOf, random }: Inputs<{ tissue: Space; radiusOf: typeof sphereRadius }>) => {
          me.divisionCompleted = false;
          if (!me.divisionPending || me.dead) return;
          const radius = radiusOf(me.volume);
          const [x, y, z] = random.direction(tissue.dimensions);
          const half = { volume: me.volume / 2, divisionPending: false, divisionCompleted: true };
          const [mother, daughter] = me.divide([half, half]);
          tissue.moveBy(daughter, radius * x, radius * y, radius * z);
          tissue.moveBy(mother, (-radius * x) / 2, (-radius * y) / 2, (-radius * z) / 2);
        },
      )({ tissue: space, radiusOf: sphereRadius }).attach(engine, post);
    },
  };
}
