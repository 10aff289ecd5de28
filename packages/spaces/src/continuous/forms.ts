// What the methods of a continuous space do on slots, for the compiler of rules.
import { type Atom, type FormBuilder, type Known, type Operand, slotForms } from '@morula/ecs-core/internal';
import type { ContinuousSpace } from './continuous.js';
import { AXIS_NAMES } from './position.js';

/** One coordinate of an agent, or of a point that is written out. */
export function coordinateOf(
  b: FormBuilder,
  point: Operand | undefined,
  name: 'x' | 'y' | 'z',
): Atom | undefined {
  const agent = b.agent(point);
  if (agent) return b.field(agent, name);
  if (point?.kind !== 'struct') return undefined;
  return name === 'x' || point.fields.has(name) ? b.number(point.fields.get(name)) : b.literal(0);
}

function offsetOf(
  b: FormBuilder,
  self: Known<ContinuousSpace>,
  from: Operand,
  to: Operand,
): Record<string, Atom> | undefined {
  const parts: Atom[] = [];
  for (const [k, name] of AXIS_NAMES.entries()) {
    const flat = k >= b.peek(self, 'dimensions', ({ dimensions }) => dimensions);
    // A member has 0 there, which spares a read from memory.
    const [end, start] = [to, from].map((point) =>
      flat && b.isSurelyAmong(point, b.part(self, 'members')) && b.agent(point)
        ? b.literal(0)
        : coordinateOf(b, point, name),
    );
    if (!end || !start) return undefined;
    const offset = b.operate(end, '-', start);
    const wraps = b.peek(self, `wraps ${name}`, ({ axes }) => axes[k]?.border === 'periodic');
    parts.push(wraps ? b.call('number', b.part(b.part(self, 'geometry'), name), 'heading', offset) : offset);
  }
  const square = parts
    .map((part) => b.operate(part, '*', part))
    .reduce((sum, part) => b.operate(sum, '+', part));
  b.require(b.operate(square, '===', square));
  return { dx: parts[0], dy: parts[1], dz: parts[2], distance: b.library('sqrt', square) };
}

export function giveContinuousForms(owner: { readonly prototype: ContinuousSpace }): void {
  slotForms(owner, {
    offset(b, self, [from, to]) {
      const parts = offsetOf(b, self, from, to);
      return parts && b.struct(parts);
    },
    distance: (b, self, [from, to, metric]) =>
      metric || !b.isOriginal(self, 'offset') ? undefined : offsetOf(b, self, from, to)?.distance,
    neighbors(b, self, [center, reach]) {
      const index = b.part(self, 'index');
      const [x, y, z] = AXIS_NAMES.map((name) => coordinateOf(b, center, name));
      const radius = b.plain(reach);
      if (!x || !y || !z || !radius) return undefined;
      b.require(...[x, y, z].map((part) => b.library('isFinite', part)), b.isNumber(radius));
      b.require(b.operate(radius, '>=', 0));
      // No position changes during a simultaneous rule, and the bins must not while other threads read them.
      if (b.simultaneous) b.prepare(index, 'foresee', radius);
      else b.call('nothing', index, 'prepare', radius);
      const agent = b.agent(center) ?? b.literal(0);
      return b.list(b.part(self, 'members'), () =>
        b.call('nothing', index, 'search', b.stack, x, y, z, radius, agent),
      );
    },
    moveBy(b, self, [who, ...args]) {
      const geometry = b.part(self, 'geometry');
      const agent = b.agent(who);
      const offsets = [0, 1, 2].map((k) => (k > 0 && !args[k] ? b.literal(0) : b.number(args[k])));
      if (!agent) return undefined;
      b.require(b.isAmong(agent, b.part(self, 'members')));
      if (!b.simultaneous) {
        const given = args.slice(0, 3).map((arg) => b.plain(arg));
        return given.includes(undefined)
          ? undefined
          : b.call('nothing', geometry, 'moveBy', agent, ...(given as Atom[]));
      }
      const ends = AXIS_NAMES.map((name, k) => {
        const start = b.field(agent, name);
        return start && offsets[k] && b.call('number', b.part(geometry, name), 'arrive', start, offsets[k]);
      });
      if (ends.includes(undefined)) return undefined;
      AXIS_NAMES.forEach((name, k) => b.setField(agent, name, ends[k]!));
      return b.literal(undefined);
    },
  });
}
