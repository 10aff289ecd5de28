// What the methods on slots of spaces and fields do.
import type { PartDescription } from '@morula/ecs-core/internal';
import { enter, heading } from '../shader/axes.js';
import { along, declareOperators, facesOf, siteAt, sizeOf } from '../shader/media.js';
import { asInt, asWide, bool, int, isWhole, MAX_PLACE, real, type Scalar } from '../shader/scalars.js';
import { type Lists, occupancyTable } from './lists.js';
import { indexOf, numberOf, realOf, settled } from './primitives.js';
import { constant } from './uniforms.js';
import type { Value } from './values.js';
import type { Writer } from './writer.js';

export interface Call {
  readonly w: Writer;
  readonly lists: Lists;
  readonly object: object;
  readonly args: readonly Value[];
}

type Part<K> = Extract<PartDescription, { kind: K }>;
type Methods = {
  readonly [K in PartDescription['kind']]?: Record<string, (part: Part<K>, call: Call) => Value | void>;
};

const FACES = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'];

const intAt = ({ w, args }: Call, k: number): string => asInt(numberOf(w, args[k]));
const realAt = ({ w, args }: Call, k: number): string => realOf(w, args[k]);
const pointAt = (call: Call, k: number): string =>
  `vec3f(${[0, 1, 2].map((part) => realAt(call, k + part)).join(', ')})`;

function checkSite({ w, args }: Call, end: number): Scalar {
  const site = indexOf(w, args[0], end);
  w.require(`${site} >= 0`, `A site must be a whole number below ${end}.`);
  return int(site, 0, end - 1);
}

/** An operator of a field, which takes some whole numbers and then the rest. */
function operator(name: string, wholes: number, rest: (call: Call) => string[] = () => []) {
  return (field: Part<'field'>, call: Call): Value => {
    const { w } = call;
    const args = [...Array.from({ length: wholes }, (_, k) => intAt(call, k)), ...rest(call)];
    return real(`${declareOperators(w.s, field, w.asFound(field.column))}_${name}(${args.join(', ')})`);
  };
}

/** A coordinate wrapped into an axis of a grid, or -1. */
function admit(w: Writer, value: Value, size: number, wraps: boolean): string {
  if (!wraps) return indexOf(w, value, size);
  const number = numberOf(w, value);
  if (number.type === 'int')
    return w.keep(
      `select(${number.code} % ${size}, ${size - 1} - (-1 - ${number.code}) % ${size}, ${number.code} < 0)`,
    );
  const rest = w.keep(`i32(wide_divide(${asWide(number)}, vec2u(${size}u, 0u)).z)`);
  const isValid = isWhole(number) ? 'true' : `is_whole(${number.code}) && abs(${number.code}) < 9e15`;
  return w.keep(`select(-1, ${rest} + select(0, ${size}, ${rest} < 0), ${isValid})`);
}

export const METHODS: Methods = {
  axis: {
    heading: (axis, call) => real(heading(call.w.s, axis, realAt(call, 0))),
    arrive(axis, call) {
      const offset = realAt(call, 1);
      call.w.require(`is_finite(${offset})`, 'An offset must be finite.');
      return real(enter(call.w.s, axis, 'confine', `${realAt(call, 0)} + ${offset}`));
    },
  },
  points: {
    search: (points, call) =>
      call.lists.within(call.object, points, pointAt(call, 1), call.args[4], intAt(call, 5)),
  },
  neighbors: {
    push: (neighbors, call) => call.lists.neighborsOf(call.object, neighbors, intAt(call, 1)),
  },
  outlook: { isSound: () => constant(true) },
  medium: {
    siteAt: (medium, call) => int(siteAt(call.w.s, medium, pointAt(call, 0)), -1, sizeOf(medium) - 1),
    checkSite: (medium, call) => checkSite(call, sizeOf(medium)),
    liesInside: (medium, call) => bool(`(${facesOf(call.w.s, medium, intAt(call, 0))} == 0)`),
    liesOn(medium, call) {
      const { w, args } = call;
      const face = FACES.slice(0, 2 * medium.shape.length).indexOf(settled(w, args[1], 'a face') as string);
      if (face < 0) w.refuse('a face that the medium lacks', 'Name another.');
      return bool(`((${facesOf(w.s, medium, intAt(call, 0))} & ${1 << face}) != 0)`);
    },
    centerAlong(medium, call) {
      const { w, args } = call;
      const axis = settled(w, args[0], 'an axis') as number;
      if (axis >= medium.shape.length) return constant(0);
      return real(
        `(f32(${along(medium, axis, intAt(call, 1))}) + ${w.s.real(0.5 - medium.offsets[axis])}) * ${w.s.real(medium.voxelSize)}`,
      );
    },
  },
  field: {
    axisOf(field, { w, args }) {
      const axis = ['x', 'y', 'z']
        .slice(0, field.medium.shape.length)
        .indexOf(settled(w, args[0], 'an axis') as string);
      return axis < 0 ? w.refuse('an axis that the field lacks', 'Name another.') : constant(axis);
    },
    first: operator('first', 2),
    second: operator('second', 2),
    laplacian: operator('laplacian', 1),
    halfway: operator('halfway', 2),
    advection: operator('advection', 2, (call) => [realAt(call, 2), realAt(call, 3)]),
    value: operator('value', 0, (call) => [pointAt(call, 0)]),
    slope: operator('slope', 1, (call) => [pointAt(call, 1)]),
    find: (field, call) =>
      int(
        `${declareOperators(call.w.s, field, call.w.s.column(field.column))}_corner(${intAt(call, 0)}, ${pointAt(call, 1)}).site`,
        0,
        MAX_PLACE,
      ),
    shareOf: (field, call) =>
      real(`${declareOperators(call.w.s, field, call.w.s.column(field.column))}_weight * ${realAt(call, 0)}`),
    perVolume: ({ voxelVolume }, call) =>
      real(`${realAt(call, 0)} / ${realOf(call.w, constant(voxelVolume))}`),
  },
  board: {
    siteOf({ occupancy }, call) {
      const site = call.w.keep(`${occupancyTable(call.w.s, occupancy, 'places').at(intAt(call, 0))} - 1`);
      call.w.require(`${site} >= 0`, 'An agent is on no site. Place it first.');
      return int(site, 0, MAX_PLACE);
    },
    checkSite: ({ end, whole }, call) =>
      whole
        ? checkSite(call, end)
        : call.w.refuse('the sites of a space with gaps in their numbers', 'Number them from 0.'),
    hasRoom({ capacity, occupancy }, call) {
      if (capacity === undefined)
        return call.w.refuse(
          'capacities that differ from site to site',
          'Keep them in a layer, and compare countAt().',
        );
      return capacity >= MAX_PLACE
        ? constant(true)
        : bool(`(${occupancyTable(call.w.s, occupancy, 'counts').at(intAt(call, 0))} < ${capacity})`);
    },
    pushSites: (board, call) => call.lists.sitesAround(board, intAt(call, 1), call.args[2], call.args[3]),
    pushNeighbors: (board, call) =>
      call.lists.agentsAround(board, intAt(call, 1), call.args[2], call.args[3], intAt(call, 4)),
  },
  occupancy: {
    pushAgents: (occupancy, call) => call.lists.agentsAt(occupancy, intAt(call, 1)),
  },
  box: {
    find({ sizes, wraps }, { w, args }) {
      const [i, j, k] = sizes.map((size, axis) => admit(w, args[axis], size, wraps[axis]));
      return int(
        `select(${i} + ${sizes[0]} * (${j} + ${sizes[1]} * ${k}), -1, (${i} | ${j} | ${k}) < 0)`,
        -1,
        sizes[0] * sizes[1] * sizes[2] - 1,
      );
    },
    along({ sizes }, call) {
      const axis = settled(call.w, call.args[0], 'an axis') as number;
      return int(along({ shape: sizes }, axis, intAt(call, 1)), 0, sizes[axis] - 1);
    },
  },
};
