import type { Context } from '@morula/ecs-core';
import { described, type Post } from '@morula/ecs-core/internal';
import { type Space, sphereRadius } from '@morula/spaces';
import { describePoints } from '@morula/spaces/internal';
import { Cell, Division } from '../cells/cell.js';
import { describeSplit, Dividers, type Split } from './split.js';

/** With R the mother's radius and e a random direction, the daughter appears R e away, and the mother steps back by R e / 2. */
export function divideInTissue(
  space: Space,
  split: Split,
  share: number,
  post: Post,
): (context: Context) => void {
  const { engine } = space;
  const dividers = new Dividers(engine, space.terms, post);

  function run(): void {
    for (let k = 0, count = dividers.listPending(); k < count; k++) {
      const mother = dividers.motherIn(dividers.pending.view[k]);
      if (!mother) continue;
      post.agent = mother.id;
      const radius = sphereRadius(mother.volume);
      const [x, y, z] = post.randomFor(mother.id).direction(space.dimensions);
      const daughter = split(mother);
      if (daughter.exists) space.moveBy(daughter as never, radius * x, radius * y, radius * z);
      if (mother.exists)
        space.moveBy(mother as never, (-radius * x) / 2, (-radius * y) / 2, (-radius * z) / 2);
    }
  }

  return described(run, () => ({
    kind: 'division',
    points: describePoints(space),
    cells: dividers.cells,
    volume: engine.columnOf(Cell.volume),
    dead: engine.columnOf(Cell.dead),
    pending: engine.columnOf(Division.divisionPending),
    completed: engine.columnOf(Division.divisionCompleted),
    changes: describeSplit(engine, share),
  }));
}
