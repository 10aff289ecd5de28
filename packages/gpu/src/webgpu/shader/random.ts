// The CPU's counter-based generator. Each draw takes the same words as there, so the two make the same decisions but for rounding.
import { HEIGHTS, type Post, WIDTHS } from '@morula/ecs-core/internal';
import type { Shader } from './shader.js';

const ROTATIONS = [
  [10, 26],
  [11, 21],
  [13, 27],
  [23, 5],
  [6, 20],
  [17, 11],
  [25, 10],
  [18, 20],
];

function threefryRound(round: number): string {
  const mix = (sum: string, other: string, bits: number): string =>
    `x.${sum} += x.${other}; x.${other} = ((x.${other} << ${bits}u) | (x.${other} >> ${32 - bits}u)) ^ x.${sum};`;
  const [first, second] = ROTATIONS[round % 8];
  const mixes =
    round % 2 === 0
      ? mix('x', 'y', first) + mix('z', 'w', second)
      : mix('x', 'w', first) + mix('z', 'y', second);
  if (round % 4 !== 3) return mixes;
  const injection = (round + 1) / 4;
  const keys = [0, 1, 2, 3].map((k) => ['key.x', 'key.y', 'key.z', 'key.w', 'parity'][(injection + k) % 5]);
  return `${mixes} x += vec4u(${keys.join(', ')} + ${injection}u);`;
}

export const THREEFRY = /* wgsl */ `
fn threefry(key: vec4u, counter: vec4u) -> vec4u {
  let parity = 0x1bd11bdau ^ key.x ^ key.y ^ key.z ^ key.w;
  var x = counter + key;
  ${Array.from({ length: 20 }, (_, round) => threefryRound(round)).join('\n  ')}
  return x;
}
// The 53 bits of two words, as a number from 0 up to 1.
fn unit_of(high: u32, low: u32) -> f32 { return min((f32(high >> 11u) + f32(low) / 4294967296.0) / 2097152.0, 0.99999994); }
// -log(1 - u) of the same, which keeps its precision at both ends.
fn waiting_time(high: u32, low: u32) -> f32 {
  if (high < 0x80000000u) { return abs(real_log1p(-unit_of(high, low))); }
  return -real_log(unit_of(~high, ~low) + 1.1e-16);
}
// The two normal draws that the noise of equations takes from a block, by Box and Muller's method.
fn normal_pair(block: vec4u) -> vec2f {
  let radius = sqrt(2.0 * waiting_time(block.x, (block.x << 21u) | (block.y >> 11u)));
  let both = sine_and_cosine((f32(block.z) / 4294967296.0 - 0.5) * 1.57079633);
  return select(radius, -radius, (block.w & 2u) != 0u) * select(both.yx, both, (block.w & 1u) != 0u);
}
`;

/** The key of a system's present run. */
export function keyOf(s: Shader, post: Post): string {
  return `vec4u(vec4i(${[0, 1, 2, 3].map((k) => s.int(() => post.randomKey[k])).join(', ')}))`;
}

/** Declares the stream of a system, as functions that begin with `random_`. Call `random_seek` first. */
export function declareStream(s: Shader, post: Post): void {
  s.declare(
    'random',
    () => /* wgsl */ `
    var<private> random_counter: vec4u;
    var<private> random_block: vec4u;
    var<private> random_used: i32;
    fn random_seek(id: i32) { random_counter = vec4u(u32(id), 0u, 0u, 0u); random_used = 4; }
    fn random_word() -> u32 {
      if (random_used == 4) {
        random_block = threefry(${keyOf(s, post)}, random_counter);
        random_counter.z++;
        random_used = 0;
      }
      random_used++;
      return random_block[random_used - 1];
    }
    fn random_unit() -> f32 { let high = random_word(); return unit_of(high, random_word()); }
    fn random_exponential() -> f32 { let high = random_word(); return waiting_time(high, random_word()); }
    fn random_wait(rate: f32) -> f32 {
      if (rate == 0.0) { return infinity(); }
      return random_exponential() / rate;
    }
    fn random_between(low: f32, high: f32) -> f32 {
      let value = low + (high - low) * random_unit();
      return select(low, value, value < high);
    }
    // The chance, times 2^32, is whole + rest.
    fn random_chance(whole: u32, rest: f32) -> bool {
      let word = random_word();
      if (word == whole && rest > 0.0 && rest < 1.0) { return random_unit() < rest; }
      return word < whole || (word == whole && rest > 0.0);
    }
    fn random_below(count: u32) -> u32 {
      loop {
        let word = random_word();
        if (word * count >= count || word * count >= (0u - count) % count) { return high_product(word, count); }
      }
    }
    fn random_below_wide(count: vec2u) -> vec2u {
      if (count.y == 0u) { return vec2u(random_below(count.x), 0u); }
      let limit = wide_subtract(vec2u(0u, 0x200000u), wide_divide(vec2u(0u, 0x200000u), count).zw);
      loop {
        let high = random_word() >> 11u;
        let value = vec2u(random_word(), high);
        if (wide_less(value, limit)) { return wide_divide(value, count).zw; }
      }
    }
    fn random_direction(dimensions: i32) -> vec3f {
      if (dimensions == 1) { return vec3f(select(-1.0, 1.0, (random_word() & 1u) == 1u), 0.0, 0.0); }
      loop {
        let u = 2.0 * random_unit() - 1.0;
        let point = vec2f(u, 2.0 * random_unit() - 1.0);
        let square = dot(point, point);
        if (square == 0.0 || square >= 1.0) { continue; }
        if (dimensions == 2) { return vec3f(point / sqrt(square), 0.0); }
        return vec3f(2.0 * point * sqrt(1.0 - square), 1.0 - 2.0 * square);
      }
    }`,
  );
}

/** Adds `random_score`, a standard normal draw by the CPU's ziggurat, and `random_gamma`. */
export function declareNormal(s: Shader): void {
  s.declare('normal', () => {
    const [widths, heights] = [WIDTHS, HEIGHTS].map((values) =>
      s.array(s.work.table('normal draws', 'real', () => values)),
    );
    const tail = s.real(WIDTHS[1]);
    return /* wgsl */ `
      fn random_score() -> f32 {
        loop {
          let word = random_word();
          let layer = i32(word & 255u);
          let x = (f32(i32(word) >> 10u) + f32(random_word()) / 4294967296.0) / 2097152.0 * ${widths.at('layer')};
          if (abs(x) < ${widths.at('layer + 1')}) { return x; }
          while (layer == 0) {
            let beyond = random_exponential() / ${tail};
            if (2.0 * random_exponential() > beyond * beyond) { return with_sign(${tail} + beyond, x); }
          }
          if (mix(${heights.at('layer')}, ${heights.at('layer + 1')}, random_unit()) < real_exp(-0.5 * x * x)) { return x; }
        }
      }
      fn random_gamma(shape: f32) -> f32 {
        let d = select(shape, shape + 1.0, shape < 1.0) - 1.0 / 3;
        var v = 0.0;
        while (!failed) {
          let x = random_score();
          let excess = x / sqrt(9.0 * d);
          if (excess <= -1.0) { continue; }
          v = (1.0 + excess) * (1.0 + excess) * (1.0 + excess);
          let u = random_unit();
          let bound = 0.5 * x * x + d * (3.0 * real_log1p(excess) - excess * (3.0 + excess * (3.0 + excess)));
          if (u < 1.0 - 0.0331 * x * x * x * x || real_log(u) < bound) { break; }
        }
        if (shape < 1.0) { v *= real_exp(-random_exponential() / shape); }
        return d * v;
      }`;
  });
}
