import { component, type Context, f64, type System } from '@morula/ecs-core';
import { checkFunction, checkNumber, checkOptions, described } from '@morula/ecs-core/internal';
import { Position, type Space } from '@morula/spaces';
import { checkPositions, describePoints, SlotOrder } from '@morula/spaces/internal';
import { kernelModule } from '../kernels.generated.js';
import { checkContinuous } from './check-space.js';
import { Force } from './force.js';
import { euler } from '../integrators/euler.js';
import type { Multistep } from '../integrators/integrator.js';

/** An agent's velocity in the last move. A mother keeps hers, and a daughter starts at rest. */
export const PreviousVelocity = component(
  'PreviousVelocity',
  { previousVx: f64, previousVy: f64, previousVz: f64 },
  { inherited: false },
);

/** For `move`. */
export interface MoveOptions {
  /** The default is `euler`. */
  readonly integrator?: Multistep;
  /** Velocity per unit of force. The default is 1. */
  readonly mobility?: number;
}

/**
 * Moves agents without inertia, at mobility × `Force`, and clears the force. They stop at walls and wrap round
 * periodic axes. A position that is no longer finite stops the run.
 */
export function move(space: Space, options: MoveOptions = {}): System {
  checkContinuous('move()', space);
  checkOptions('move()', options, ['integrator', 'mobility']);
  const { integrator = euler, mobility = 1 } = options;
  checkNumber('The mobility', mobility, { min: 0 });
  checkFunction(
    "An integrator's weights (move() takes euler or adamsBashforth, and solve() the others)",
    // oxlint-disable-next-line typescript/unbound-method
    integrator?.weights,
  );
  return {
    name: 'move',
    attach(engine, post) {
      engine.checkOwns('The space of move()', space);
      engine.require(space.terms, Force, ...(integrator.remembers ? [PreviousVelocity] : []));
      const kernels = engine.kernels.load(kernelModule);
      const [x, y, z] = [Position.x, Position.y, Position.z].map((part) => engine.column(part));
      const [fx, fy, fz] = [Force.fx, Force.fy, Force.fz].map((part) => engine.column(part));
      const { previousVx, previousVy, previousVz } = PreviousVelocity;
      const [previousX, previousY, previousZ] = [previousVx, previousVy, previousVz].map((part) =>
        integrator.remembers ? engine.column(part) : null,
      );
      const axes = engine.memory.allocate('motion', Float64Array, 9);
      axes.view.set(space.axes.flatMap(({ min, max, border }) => [min, max, border === 'periodic' ? 1 : 0]));
      const order = SlotOrder.of(space);
      const args = {
        members: order.slots(),
        x,
        y,
        z,
        fx,
        fy,
        fz,
        previousX,
        previousY,
        previousZ,
        axes,
        weights: engine.memory.allocate('motion', Float64Array, 4),
      };
      let lastDt = 0;
      engine.keep<number>(`last step of '${post.name}'`, {
        save: () => lastDt,
        load: (saved) => (lastDt = saved),
      });

      function step(dt: number): { now: number; before: number } {
        const weights = integrator.weights(lastDt > 0 ? dt / lastDt : 1);
        lastDt = dt;
        return weights;
      }

      function run({ dt }: Context): void {
        const { now, before } = step(dt);
        const weights = args.weights.view;
        weights[0] = mobility;
        weights[1] = dt;
        weights[2] = now;
        weights[3] = before;
        args.members = order.slots();
        if (kernels.run('moveAgents', space.members.size, 2, args) > 0) checkPositions(space);
      }

      return described(run, () => ({
        kind: 'motion',
        points: describePoints(space),
        forces: [Force.fx, Force.fy, Force.fz].map((part) => engine.columnOf(part)),
        previous: integrator.remembers
          ? [previousVx, previousVy, previousVz].map((part) => engine.columnOf(part))
          : undefined,
        mobility,
        step,
      }));
    },
  };
}
