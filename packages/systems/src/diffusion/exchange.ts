import { type Context, InputError, type System } from '@morula/ecs-core';
import {
  type Block,
  checkNumber,
  checkOptions,
  type Range,
  type Column,
  described,
} from '@morula/ecs-core/internal';
import { Position, type ScalarField, type Space } from '@morula/spaces';
import { describePoints, FACE_SLACK, SlotOrder } from '@morula/spaces/internal';
import { Cell, type PerCell } from '../cells/cell.js';
import { checkContinuous } from '../mechanics/check-space.js';
import { checkScalarField } from '../substrates/check-field.js';
import { kernelModule } from '../kernels.generated.js';
import { ChangeDetector } from './changes.js';

/** For `exchange`. Each is one number for all cells, or a field of theirs. */
export interface ExchangeOptions {
  /** Per unit of time. The default is 0. */
  readonly uptake?: PerCell;
  /** Per unit of time. The default is 0. */
  readonly secretion?: PerCell;
  /** The value toward which secretion drives the field. Secretion needs one. */
  readonly target?: PerCell;
}

const RATE: Range = { min: 0 };
/** To compare whole columns does not pay if fewer of their slots than this are the cells'. */
const LEAST_SHARE = 0.25;

/**
 * Cells, living or dead, secrete into and take up from the voxel that holds their center. With f = dt × the cell's
 * volume / the voxel's: c becomes (c + f secretion target) / (1 + f (secretion + uptake)). Cells that share a voxel
 * take turns in order of id. A cell outside the field stops the run.
 */
export function exchange(field: ScalarField, space: Space, options: ExchangeOptions): System {
  checkScalarField('exchange()', field);
  checkContinuous('exchange()', space);
  checkOptions('exchange()', options, ['uptake', 'secretion', 'target']);
  if (options.secretion !== undefined && options.target === undefined) {
    throw new InputError("Secretion needs a 'target': the value at which it stops.");
  }
  const { uptake = 0, secretion = 0, target = 0 } = options;
  const inputs: [string, PerCell, Range][] = [
    ['uptake', uptake, RATE],
    ['secretion', secretion, RATE],
    ['target', target, {}],
    ['volume', Cell.volume, RATE],
  ];
  for (const [name, value, range] of inputs)
    if (typeof value !== 'object') checkNumber(`The ${name}`, value, range);

  return {
    name: `exchange ${field.name}`,
    attach(engine) {
      engine.checkOwns('The field of exchange()', field);
      engine.checkOwns('The space of exchange()', space);
      if (field.shape.length !== space.dimensions) {
        throw new InputError(
          `Field '${field.name}' has ${field.shape.length} axes, and its space ${space.dimensions}. Give them the same.`,
        );
      }
      const kernels = engine.kernels.load(kernelModule);
      const columnOf = (value: PerCell): Block<Float64Array> | null =>
        typeof value === 'object' ? engine.column(value) : null;
      const [uptakes, secretions, targets, volumes] = inputs.map(([, value]) => columnOf(value));
      const constantOf = (value: PerCell): number => (typeof value === 'object' ? 0 : value);
      const constants = {
        uptake: constantOf(uptake),
        secretion: constantOf(secretion),
        target: constantOf(target),
      };
      const [x, y, z] = [Position.x, Position.y, Position.z].map(columnOf);
      const [nx, ny = 0, nz = 0] = field.shape;
      const [offsetX, offsetY = 0, offsetZ = 0] = field.offsets;
      const box = { field: field.block, voxelSize: field.voxelSize, offsetX, offsetY, offsetZ, nx, ny, nz };
      const ranks = engine.memory.allocate('exchange', Int32Array);
      const turns = engine.memory.allocate('exchange', Float64Array);
      const { members } = space;
      const order = SlotOrder.of(space);
      const args = {
        ...constants,
        ...box,
        slack: FACE_SLACK,
        x,
        y,
        z,
        uptakes,
        secretions,
        targets,
        volumes,
        ranks,
        turns,
        members: order.slots(),
        count: 0,
        perVolume: 0,
      };
      const read = [x, y, z].slice(0, space.dimensions).concat(uptakes, secretions, targets, volumes);
      const detector = new ChangeDetector(
        engine,
        read.filter((column) => column !== null),
      );
      let preparedFor = NaN;
      let enrolledFor = -1;

      function explainRefusal(): never {
        for (const cell of engine.sim.agents(Position, ...space.terms)) {
          field.at(cell);
          for (const [name, value, range] of inputs) {
            const column = columnOf(value);
            if (column) checkNumber(`The ${name} of agent ${cell.id}`, column.view[cell.slot], range);
          }
        }
        throw new InputError('The rates of exchange are too large to compute with. Check their units.');
      }

      function check(): void {
        for (const [, value] of inputs) if (typeof value === 'object') members.checkAllHave(value);
      }

      function enroll(): void {
        check();
        preparedFor = NaN;
        args.members = order.slots();
        args.count = members.size;
        turns.ensure(3 * args.count);
        ranks.ensure(engine.store.slots.capacity);
        kernels.run('rankCells', args.count, 1, { byId: members.slots(), ranks });
        enrolledFor = members.version;
      }

      function prepare(dt: number): void {
        preparedFor = NaN;
        args.perVolume = dt / field.voxelVolume;
        if (kernels.run('prepareExchange', args.count, 5, args) > 0) explainRefusal();
        preparedFor = dt;
      }

      function run({ dt }: Context): void {
        if (members.version !== enrolledFor) enroll();
        // Fields mostly take many steps for each that the cells take.
        const sparse = args.count < LEAST_SHARE * engine.store.slots.end;
        if (sparse || detector.mayHaveChanged() || dt !== preparedFor) prepare(dt);
        // The detector has not seen what these terms were made from.
        if (sparse) preparedFor = NaN;
        kernels.run('applyExchange', 1, 1, args);
      }

      const sourceOf = (value: PerCell): Column | number =>
        typeof value === 'object' ? engine.columnOf(value) : value;
      return described(run, () => ({
        kind: 'exchange',
        field: field.describe(),
        points: describePoints(space),
        volume: sourceOf(Cell.volume),
        uptake: sourceOf(uptake),
        secretion: sourceOf(secretion),
        target: sourceOf(target),
        check,
      }));
    },
  };
}
