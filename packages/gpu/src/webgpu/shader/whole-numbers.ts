// JavaScript is exact on whole numbers up to 2^53, and WGSL has 32 bits. So a wide number is two words, the low one first.
export const WHOLE_NUMBERS = /* wgsl */ `
fn widen(a: i32) -> vec2u { return vec2u(u32(a), u32(a >> 31u)); }
fn wide_add(a: vec2u, b: vec2u) -> vec2u { let low = a.x + b.x; return vec2u(low, a.y + b.y + u32(low < a.x)); }
fn wide_negate(a: vec2u) -> vec2u { return wide_add(~a, vec2u(1u, 0u)); }
fn wide_subtract(a: vec2u, b: vec2u) -> vec2u { return wide_add(a, wide_negate(b)); }
fn wide_less(a: vec2u, b: vec2u) -> bool { return i32(a.y) < i32(b.y) || (a.y == b.y && a.x < b.x); }
fn wide_abs(a: vec2u) -> vec2u { return select(a, wide_negate(a), i32(a.y) < 0); }
fn wide_min(a: vec2u, b: vec2u) -> vec2u { return select(b, a, wide_less(a, b)); }
fn wide_max(a: vec2u, b: vec2u) -> vec2u { return select(a, b, wide_less(a, b)); }
fn wide_real(a: vec2u) -> f32 {
  let size = wide_abs(a);
  return (f32(size.y) * 4294967296.0 + f32(size.x)) * select(1.0, -1.0, i32(a.y) < 0);
}
// For a whole number below 2^63.
fn real_wide(x: f32) -> vec2u {
  let high = floor(abs(x) * (1.0 / 4294967296.0));
  let size = vec2u(u32(abs(x) - high * 4294967296.0), u32(high));
  return select(size, wide_negate(size), x < 0.0);
}
// As x | 0.
fn real_bits(x: f32) -> i32 {
  if (!(abs(x) < 9e18) || is_nan(x)) { return 0; }
  return i32(real_wide(trunc(x)).x);
}
fn high_product(a: u32, b: u32) -> u32 {
  let middle = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
  return (a >> 16u) * (b >> 16u) + (middle >> 16u) + (((a & 0xffffu) * (b >> 16u) + (middle & 0xffffu)) >> 16u);
}
fn wide_multiply(a: vec2u, b: vec2u) -> vec2u { return vec2u(a.x * b.x, high_product(a.x, b.x) + a.x * b.y + a.y * b.x); }
// The quotient, toward 0, and the remainder. The divisor is not 0.
fn wide_divide(a: vec2u, b: vec2u) -> vec4u {
  var quotient = wide_abs(a);
  var rest = vec2u();
  let size = wide_abs(b);
  if ((quotient.y | size.y) == 0u) {
    rest.x = quotient.x % size.x;
    quotient.x /= size.x;
  } else {
    for (var bit = 0; bit < 64; bit++) {
      rest = wide_add(wide_add(rest, rest), vec2u(quotient.y >> 31u, 0u));
      quotient = wide_add(quotient, quotient);
      if (!wide_less(rest, size)) { rest = wide_subtract(rest, size); quotient.x |= 1u; }
    }
  }
  return vec4u(select(quotient, wide_negate(quotient), i32(a.y ^ b.y) < 0), select(rest, wide_negate(rest), i32(a.y) < 0));
}
fn wide_floor(a: vec2u, b: vec2u) -> vec2u {
  let parts = wide_divide(a, b);
  return wide_subtract(parts.xy, vec2u(u32(i32(a.y ^ b.y) < 0 && any(parts.zw != vec2u())), 0u));
}
// A GPU's division may miss a whole quotient.
fn whole_ratio(a: f32, b: f32) -> f32 {
  let ratio = a / b;
  return select(ratio, round(ratio), round(ratio) * b == a);
}
// Fails unless JavaScript would be exact too. The estimate tells where the two words have overflowed.
fn wide_checked(a: vec2u, estimate: f32, which: u32) -> vec2u {
  if (abs(estimate) > 1e17 || wide_less(vec2u(0u, 0x200000u), wide_abs(a))) { fail(which); }
  return a;
}
`;
