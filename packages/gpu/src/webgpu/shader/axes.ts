// What the axes of a continuous space do to coordinates.
import type { AxisDescription, Column, PointsDescription } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import type { Shader } from './shader.js';

/** To `admit` refuses a value beyond a wall, and to `confine` stops it there. Both wrap it round a periodic axis. */
export type Entry = 'admit' | 'confine';

export function enter(s: Shader, axis: AxisDescription, entry: Entry, value: string): string {
  const { name, border } = axis;
  const [min, max, period] = [axis.min, axis.max, axis.max - axis.min].map((end) => s.real(end));
  const rest = (): string => {
    if (border === 'open') return 'return value;';
    if (border === 'none')
      return `${s.require('value == 0.0', `This space has no ${name} axis, so ${name} must stay 0.`)} return 0.0;`;
    if (border === 'walled') {
      const message = `${name} is beyond the walls at ${axis.min} and ${axis.max}. Use moveBy(), which stops at them.`;
      return `${entry === 'admit' ? s.require(`value >= ${min} && value <= ${max}`, message) : ''} return clamp(value, ${min}, ${max});`;
    }
    return `if (value >= ${min} && value < ${max}) { return value; }
      let wrapped = value - ${period} * floor((value - ${min}) / ${period});
      return select(${min}, wrapped, wrapped >= ${min} && wrapped < ${max});`;
  };
  const message = `A position must be finite, but ${name} would not be. Check the forces, or use a smaller time step.`;
  const fn = s.declare(
    `${entry} ${name} ${border} ${axis.min} ${axis.max}`,
    (own) => `fn ${own}(value: f32) -> f32 { ${s.require('is_finite(value)', message)} ${rest()} }`,
  );
  return `${fn}(${value})`;
}

/** A difference of coordinates, the shortest way round. Opposite ones stay opposite. */
export function shortest(s: Shader, { border, min, max }: AxisDescription, offset: string): string {
  if (border !== 'periodic') return offset;
  const period = s.real(max - min);
  const fn = s.declare(
    `shortest ${period}`,
    (name) =>
      `fn ${name}(offset: f32) -> f32 { return offset - ${period} * round(offset * ${s.real(1 / (max - min))}); }`,
  );
  return `${fn}(${offset})`;
}

/** The same, but exactly half a period goes across the seam. */
export function heading(s: Shader, axis: AxisDescription, offset: string): string {
  return `select(${shortest(s, axis, offset)}, -${offset}, abs(${offset}) == ${s.real((axis.max - axis.min) / 2)})`;
}

/** `shortest` for a vector. */
export function shortestWay(s: Shader, { axes }: PointsDescription, offset: string): string {
  const parts = axes.map((axis, k) => shortest(s, axis, `offset.${'xyz'[k]}`)).join(', ');
  return `${s.declare(parts, (name) => `fn ${name}(offset: vec3f) -> vec3f { return vec3f(${parts}); }`)}(${offset})`;
}

export function positionOf(s: Shader, { axes, columns }: PointsDescription, slot: string): string {
  return `vec3f(${axes.map(({ border }, k) => (border === 'none' ? '0.0' : s.column(columns[k]).at(slot))).join(', ')})`;
}

/** A value that has passed the guard with this number in the catalog's list. With a negative number it stays as it is. */
export function throughGuard(s: Shader, entry: Entry, number: string, value: string, field?: string): string {
  const fn = s.declare(`guards ${entry} ${field}`, (name) => {
    const cases = s.work.engine.store.catalog.guards.flatMap(({ guard, field: own }, k) => {
      if (field !== undefined && own !== field) return [];
      const axis = guard.describe?.();
      if (!axis) throw new Unfit(`field '${own}' has a guard that only the CPU knows.`);
      return `if (guard == ${k}) { return ${enter(s, axis, entry, 'value')}; }`;
    });
    return `fn ${name}(guard: i32, value: f32) -> f32 { ${cases.join('\n')} return value; }`;
  });
  return `${fn}(${number}, ${value})`;
}

/** A value on its way into a field of an agent of some kind. */
export function guarded(s: Shader, entry: Entry, column: Column, kind: string, value: string): string {
  const { engine, residence } = s.work;
  const { catalog } = engine.store;
  if (!catalog.guards.some(({ field }) => field === column.name)) return value;
  const access = residence.table(column, 'a table of kinds', () => catalog.accessTable(column));
  return throughGuard(s, entry, `${s.array(access).at(kind)} - 2`, value, column.name);
}
