// WGSL's own sine and cosine may be off by 5e-4, its arctangent by 4096 units in the last place, and its logarithm has
// no relative accuracy near 1. It need not know NaN or Infinity, so those are told by their bits.
export const MATH = /* wgsl */ `
fn infinity() -> f32 { return bitcast<f32>(args[0].z); }
fn not_a_number() -> f32 { return bitcast<f32>(args[0].w); }
fn is_nan(x: f32) -> bool { return (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u; }
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & 0x7fffffffu) < 0x7f800000u; }
fn is_whole(x: f32) -> bool { return is_finite(x) && floor(x) == x; }
fn with_sign(size: f32, like: f32) -> f32 {
  return bitcast<f32>((bitcast<u32>(size) & 0x7fffffffu) | (bitcast<u32>(like) & 0x80000000u));
}
fn real_min(a: f32, b: f32) -> f32 { return select(select(b, a, a < b || is_nan(a)), b, is_nan(b)); }
fn real_max(a: f32, b: f32) -> f32 { return select(select(b, a, a > b || is_nan(a)), b, is_nan(b)); }
fn real_clamp(x: f32, low: f32, high: f32) -> f32 { return real_min(real_max(x, low), high); }
fn real_sign(x: f32) -> f32 { return select(sign(x), x, is_nan(x)); }
fn real_round(x: f32) -> f32 { let low = floor(x); return select(low, low + 1.0, x - low >= 0.5); }
fn real_sqrt(x: f32) -> f32 { return select(sqrt(x), not_a_number(), x < 0.0); }
fn real_remainder(a: f32, b: f32) -> f32 {
  if (!is_finite(a) || b == 0.0 || is_nan(b)) { return not_a_number(); }
  let size = abs(b);
  var rest = abs(a);
  // Long division, in which every subtraction is exact.
  while (rest >= size && size > 1e-37) {
    let part = bitcast<f32>((bitcast<u32>(rest) & 0x7f800000u) | (bitcast<u32>(size) & 0x007fffffu));
    rest -= select(part, 0.5 * part, part > rest);
  }
  return with_sign(rest, a);
}
fn real_exp(x: f32) -> f32 {
  if (is_nan(x) || x > 88.72) { return x + infinity(); }
  if (x < -87.3) { return 0.0; }
  let n = floor(x * 1.44269504 + 0.5);
  let twos = i32(n);
  let grown = 1.0 + small_expm1(x - n * 0.693359375 + n * 2.12194440e-4);
  return grown * bitcast<f32>((127 + twos / 2) << 23u) * bitcast<f32>((127 + twos - twos / 2) << 23u);
}
fn small_expm1(x: f32) -> f32 {
  return x + x * x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040))))));
}
fn real_expm1(x: f32) -> f32 {
  if (abs(x) < 0.35) { return small_expm1(x); }
  return real_exp(x) - 1.0;
}
fn small_log1p(x: f32) -> f32 {
  let s = x / (2.0 + x);
  let z = s * s;
  return s * (2.0 + z * (2.0 / 3 + z * (2.0 / 5 + z * (2.0 / 7 + z * (2.0 / 9)))));
}
// The power of two and the logarithm of the rest, which is from √½ to √2.
fn log_parts(x: f32) -> vec2f {
  if (is_nan(x) || x < 0.0) { return vec2f(not_a_number()); }
  if (x < 1.17549435e-38) { return vec2f(-infinity(), 0.0); }
  if (!is_finite(x)) { return vec2f(x, 0.0); }
  let twos = (bitcast<i32>(x) - 0x3f3504f3) >> 23u;
  return vec2f(f32(twos), small_log1p(bitcast<f32>(bitcast<i32>(x) - twos * 0x800000) - 1.0));
}
fn real_log(x: f32) -> f32 { let parts = log_parts(x); return parts.x * 0.693147181 + parts.y; }
fn real_log2(x: f32) -> f32 { let parts = log_parts(x); return parts.x + parts.y * 1.44269504; }
fn real_log10(x: f32) -> f32 { return real_log(x) * 0.434294482; }
fn real_log1p(x: f32) -> f32 {
  if (abs(x) < 0.29) { return small_log1p(x); }
  return real_log(1.0 + x);
}
fn real_pow(x: f32, y: f32) -> f32 {
  if (is_whole(y) && abs(y) <= 64.0) {
    var result = 1.0;
    var square = x;
    for (var bits = u32(abs(y)); bits != 0u; bits >>= 1u) {
      if ((bits & 1u) != 0u) { result *= square; }
      square *= square;
    }
    return select(result, 1.0 / result, y < 0.0);
  }
  if (x < 0.0 && is_finite(x) && is_finite(y) && !is_whole(y)) { return not_a_number(); }
  let size = real_exp(y * real_log(abs(x)));
  return select(size, -size, x < 0.0 && is_whole(y) && !is_whole(0.5 * y));
}
fn real_cbrt(x: f32) -> f32 {
  let size = abs(x);
  if (size < 1.17549435e-38 || !is_finite(x)) { return x; }
  var root = bitcast<f32>(bitcast<u32>(size) / 3u + 0x2a510000u);
  for (var turn = 0; turn < 3; turn++) { root += (size / (root * root) - root) / 3.0; }
  return with_sign(root, x);
}
fn real_hypot(a: f32, b: f32) -> f32 {
  let large = real_max(abs(a), abs(b));
  if (large == 0.0 || !is_finite(large)) { return large; }
  let ratio = min(abs(a), abs(b)) / large;
  return large * sqrt(1.0 + ratio * ratio);
}
// An angle of at least 1 without its whole turns, in units of 2⁻³² turns, from the bits of 1 / 2π (Payne and Hanek).
fn part_of_turn(x: f32) -> u32 {
  var bits = array<u32, 7>(0u, 0x28be60dbu, 0x9391054au, 0x7f09d5f4u, 0x7d4d3770u, 0x36d8a566u, 0x4f10e410u);
  let digits = (bitcast<u32>(x) & 0x7fffffu) | 0x800000u;
  let place = ((bitcast<u32>(x) >> 23u) & 255u) - 118u;
  let word = place >> 5u;
  let both = (vec2u(bits[word], bits[word + 1u]) << vec2u(place & 31u))
    | ((vec2u(bits[word + 1u], bits[word + 2u]) >> vec2u(1u)) >> vec2u(31u - (place & 31u)));
  let part = digits * both.x + u32(f32(digits) * f32(both.y) * 2.32830644e-10);
  return select(part, 0u - part, x < 0.0);
}
fn sine_and_cosine(x: f32) -> vec2f {
  if (!is_finite(x)) { return vec2f(not_a_number()); }
  var n = floor(x * 0.636619772 + 0.5);
  var r = x - n * 1.5703125 - n * 4.837512969970703125e-4 - n * 7.54978995e-8;
  if (abs(x) > 4096.0) {
    let part = part_of_turn(x);
    n = f32((part + 0x20000000u) >> 30u);
    r = f32(bitcast<i32>(part << 2u)) * 3.65729520e-10;
  }
  let z = r * r;
  let sine = r - r * z * (1.0 / 6 - z * (1.0 / 120 - z * (1.0 / 5040 - z * (1.0 / 362880))));
  let cosine = 1.0 - z * (0.5 - z * (1.0 / 24 - z * (1.0 / 720 - z * (1.0 / 40320))));
  let quarter = i32(n - 4.0 * floor(0.25 * n));
  return select(vec2f(sine, cosine), vec2f(cosine, -sine), (quarter & 1) == 1) * select(1.0, -1.0, quarter > 1);
}
fn real_sin(x: f32) -> f32 { return sine_and_cosine(x).x; }
fn real_cos(x: f32) -> f32 { return sine_and_cosine(x).y; }
fn real_tan(x: f32) -> f32 { let both = sine_and_cosine(x); return both.x / both.y; }
fn real_atan2(y: f32, x: f32) -> f32 {
  if (is_nan(x) || is_nan(y)) { return not_a_number(); }
  let large = max(abs(x), abs(y));
  var t = select(select(min(abs(x), abs(y)) / large, 1.0, abs(x) == abs(y)), 0.0, large == 0.0);
  var angle = 0.0;
  if (t > 0.41421356) { angle = 0.785398163; t = (t - 1.0) / (t + 1.0); }
  let z = t * t;
  angle += t - t * z * (1.0 / 3 - z * (1.0 / 5 - z * (1.0 / 7 - z * (1.0 / 9 - z * (1.0 / 11 - z * (1.0 / 13 - z * (1.0 / 15)))))));
  if (abs(y) > abs(x)) { angle = 1.57079633 - angle; }
  return with_sign(select(angle, 3.14159265 - angle, bitcast<i32>(x) < 0), y);
}
fn real_atan(x: f32) -> f32 { return real_atan2(x, 1.0); }
fn real_asin(x: f32) -> f32 { return real_atan2(x, real_sqrt((1.0 - x) * (1.0 + x))); }
fn real_acos(x: f32) -> f32 { return real_atan2(real_sqrt((1.0 - x) * (1.0 + x)), x); }
fn real_sinh(x: f32) -> f32 { return 0.5 * (real_expm1(x) - real_expm1(-x)); }
fn real_cosh(x: f32) -> f32 { return 0.5 * (real_exp(x) + real_exp(-x)); }
fn real_tanh(x: f32) -> f32 { let less = real_expm1(-2.0 * abs(x)); return with_sign(less / (2.0 + less), x); }
`;
