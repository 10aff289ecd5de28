// Sites of a medium, and the finite differences of a field.
import type { FieldDescription, MediumDescription } from '@morula/ecs-core/internal';
import type { DeviceArray, Shader } from './shader.js';

export const sizeOf = ({ shape }: MediumDescription): number =>
  shape.reduce((product, size) => product * size);
export const strideOf = ({ shape }: Pick<MediumDescription, 'shape'>, axis: number): number =>
  shape.slice(0, axis).reduce((product, size) => product * size, 1);

const keyOf = ({ shape, voxelSize, offsets }: MediumDescription): string =>
  JSON.stringify([shape, voxelSize, offsets]);

/** A site's number along an axis. */
export const along = (medium: Pick<MediumDescription, 'shape'>, axis: number, site: string): string =>
  `((${site}) / ${strideOf(medium, axis)} % ${medium.shape[axis]})`;

/** A bit for each face that a site lies on. */
export function facesOf(s: Shader, medium: MediumDescription, site: string): string {
  const bits = medium.shape.flatMap((size, axis) =>
    [0, size - 1].map(
      (end, side) => `select(0, ${1 << (2 * axis + side)}, ${along(medium, axis, 'site')} == ${end})`,
    ),
  );
  return `${s.declare(`faces ${keyOf(medium)}`, (name) => `fn ${name}(site: i32) -> i32 { return ${bits.join(' | ')}; }`)}(${site})`;
}

/** In voxels from the lowest corner. */
const placeOf = (s: Shader, { voxelSize, offsets }: MediumDescription, axis: number): string =>
  `(point[${axis}] / ${s.real(voxelSize)} + ${s.real(offsets[axis])})`;

/** The site that holds a point, or -1. */
export function siteAt(s: Shader, medium: MediumDescription, point: string): string {
  const fn = s.declare(`site ${keyOf(medium)}`, (name) => {
    const axes = medium.shape.map((size, axis) => {
      // A point on a face must stay in the box when both are rounded.
      const slack = 2.4e-7 * (size + Math.abs(medium.offsets[axis]));
      return `{ let place = ${placeOf(s, medium, axis)};
        if (!(place >= ${s.real(-slack)} && place <= ${s.real(size + slack)}) || is_nan(place)) { return -1; }
        site += ${strideOf(medium, axis)} * clamp(i32(place), 0, ${size - 1}); }`;
    });
    return `fn ${name}(point: vec3f) -> i32 { var site = 0; ${axes.join('\n')} return site; }`;
  });
  return `${fn}(${point})`;
}

/**
 * Declares the operators of a field, as the CPU's `Differences` and `Corners` have them, and gives the start of their names.
 * @param values the field as it was when the rule began
 */
export function declareOperators(s: Shader, field: FieldDescription, values: DeviceArray): string {
  const { medium, periodic, scales } = field;
  const { shape } = medium;
  const faces = periodic.map((_, face) => face);
  const step = (face: number): number => (face & 1 ? 1 : -1) * strideOf(medium, face >> 1);
  const perLength = s.real(1 / medium.voxelSize);
  return s.declare(field.column, (f) => {
    const byFace = (name: string, type: string, valueOf: (face: number) => string): string =>
      `fn ${f}_${name}(face: i32) -> ${type} { ${faces.map((face) => `if (face == ${face}) { return ${valueOf(face)}; }`).join(' ')} return ${type}(); }`;
    const corner = shape.map(
      (size, axis) => /* wgsl */ `{
      let place = ${placeOf(s, medium, axis)} - 0.5;
      let upper = (corner >> ${axis}u) & 1;
      let wanted = i32(floor(place)) + upper;
      let inside = clamp(wanted, 0, ${size - 1});
      found.weight *= select(1.0 - fract(place), fract(place), upper == 1);
      found.site += inside * ${strideOf(medium, axis)};
      if (inside != wanted) {
        let face = ${2 * axis} + upper;
        found.site += ${f}_wrap(face);
        found.beyond |= 1 << u32(face);
        found.scale *= ${f}_scale(face);
        found.shift = ${f}_scale(face) * found.shift + ${f}_shift(face);
      } }`,
    );
    return /* wgsl */ `
      ${byFace('step', 'i32', (face) => s.int(step(face)))}
      ${byFace('wrap', 'i32', (face) => s.int(periodic[face] ? -step(face) * (shape[face >> 1] - 1) : 0))}
      ${byFace('scale', 'f32', (face) => s.real(scales[face]))}
      ${byFace('shift', 'f32', (face) => s.real(() => field.shifts()[face]))}
      ${byFace('ends', 'bool', (face) => String(!periodic[face]))}
      fn ${f}_at(site: i32) -> f32 { return ${values.at('site')}; }
      fn ${f}_lies_on(site: i32, face: i32) -> bool { return ((${facesOf(s, medium, 'site')} >> u32(face)) & 1) == 1; }
      fn ${f}_beside(site: i32, face: i32) -> f32 {
        if (!${f}_lies_on(site, face)) { return ${f}_at(site + ${f}_step(face)); }
        return ${f}_scale(face) * ${f}_at(site + ${f}_wrap(face)) + ${f}_shift(face);
      }
      fn ${f}_first(site: i32, axis: i32) -> f32 {
        if (axis >= ${shape.length}) { return 0.0; }
        return 0.5 * ${perLength} * (${f}_beside(site, 2 * axis + 1) - ${f}_beside(site, 2 * axis));
      }
      fn ${f}_second(site: i32, axis: i32) -> f32 {
        let own = ${f}_at(site);
        return ${s.real(1 / (medium.voxelSize * medium.voxelSize))} * (${f}_beside(site, 2 * axis + 1) - own + (${f}_beside(site, 2 * axis) - own));
      }
      fn ${f}_laplacian(site: i32) -> f32 { return ${shape.map((_, axis) => `${f}_second(site, ${axis})`).join(' + ')}; }
      fn ${f}_halfway(site: i32, face: i32) -> f32 { return 0.5 * (${f}_at(site) + ${f}_beside(site, face)); }
      fn ${f}_at_side(site: i32, face: i32) -> f32 {
        let own = ${f}_at(site);
        let ahead = ${f}_beside(site, face) - own;
        let behind = own - ${f}_beside(site, face ^ 1);
        return select(own, own + ahead * (behind / (ahead + behind)), sign(ahead) * sign(behind) > 0.0);
      }
      fn ${f}_carried(site: i32, face: i32, speed: f32) -> f32 {
        let outermost = ${f}_lies_on(site, face);
        if (outermost && ${f}_ends(face)) {
          if (${f}_scale(face) > 0.0) { return 0.0; }
          let own = ${f}_at(site);
          let held = 0.5 * ${f}_shift(face);
          return speed * select(clamp(${f}_at_side(site, face), min(own, held), max(own, held)), held, speed < 0.0);
        }
        if (speed >= 0.0) { return speed * ${f}_at_side(site, face); }
        return speed * ${f}_at_side(site + select(${f}_step(face), ${f}_wrap(face), outermost), face ^ 1);
      }
      fn ${f}_advection(site: i32, axis: i32, low: f32, high: f32) -> f32 {
        return -${perLength} * (${f}_carried(site, 2 * axis + 1, high) + ${f}_carried(site, 2 * axis, -low));
      }
      struct ${f}_Corner { site: i32, weight: f32, scale: f32, shift: f32, beyond: i32 }
      var<private> ${f}_weight: f32;
      fn ${f}_corner(corner: i32, point: vec3f) -> ${f}_Corner {
        var found = ${f}_Corner(0, 1.0, 1.0, 0.0, 0);
        ${corner.join('\n')}
        ${f}_weight = found.weight;
        return found;
      }
      fn ${f}_value(point: vec3f) -> f32 {
        var sum = 0.0;
        for (var corner = 0; corner < ${1 << shape.length}; corner++) {
          let found = ${f}_corner(corner, point);
          sum += found.weight * (found.scale * ${f}_at(found.site) + found.shift);
        }
        return sum;
      }
      fn ${f}_slope(axis: i32, point: vec3f) -> f32 {
        var sum = 0.0;
        for (var corner = 0; corner < ${1 << shape.length}; corner++) {
          let found = ${f}_corner(corner, point);
          var slope = ${f}_first(found.site, axis);
          for (var face = 0; face < ${faces.length}; face++) {
            if (((found.beyond >> u32(face)) & 1) == 0 || !${f}_ends(face)) { continue; }
            if (face / 2 != axis) { slope *= ${f}_scale(face); }
            else if (${f}_scale(face) > 0.0) { slope = select(-2.0, 2.0, (face & 1) == 1) * ${f}_shift(face) * ${perLength} - slope; }
          }
          sum += found.weight * slope;
        }
        return sum;
      }`;
  });
}
