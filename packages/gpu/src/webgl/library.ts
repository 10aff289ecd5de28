// JavaScript's arithmetic in GLSL. GLSL's own leaves a negative base, NaN and the accuracy of sines open, and its 6 / 3
// need not be 2. Each function comes after those that it calls.
const LIBRARY = /* glsl */ `
float infinity() { return uintBitsToFloat(0x7f800000u); }
float not_a_number() { return uintBitsToFloat(0x7fc00000u); }
bool is_nan(float x) { return (floatBitsToUint(x) & 0x7fffffffu) > 0x7f800000u; }
bool is_finite(float x) { return (floatBitsToUint(x) & 0x7fffffffu) < 0x7f800000u; }
bool is_whole(float x) { return is_finite(x) && floor(x) == x; }
bool is_true(float x) { return x != 0.0 && !is_nan(x); }
bool is_exact(float x) { return is_whole(x) && abs(x) <= 16777216.0; }
float with_sign(float size, float like) {
  return uintBitsToFloat((floatBitsToUint(size) & 0x7fffffffu) | (floatBitsToUint(like) & 0x80000000u));
}
float site_along(float site, float stride, float size) { return float(int(site) / int(stride) % int(size)); }
float real_abs(float x) { return abs(x); }
float real_floor(float x) { return floor(x); }
float real_ceil(float x) { return ceil(x); }
float real_trunc(float x) { return trunc(x); }
float real_fround(float x) { return x; }
float real_round(float x) { float low = floor(x); return x - low >= 0.5 ? low + 1.0 : low; }
float real_sign(float x) { return is_nan(x) ? x : sign(x); }
float real_min(float a, float b) { return is_nan(a) || (a < b && !is_nan(b)) ? a : b; }
float real_max(float a, float b) { return is_nan(a) || (a > b && !is_nan(b)) ? a : b; }
float real_clamp(float x, float low, float high) { return real_min(real_max(x, low), high); }
float real_sqrt(float x) {
  if (x < 0.0) return not_a_number();
  float root = sqrt(x);
  float nearest = floor(root + 0.5);
  return is_exact(x) && nearest * nearest == x ? nearest : root;
}
float real_quotient(float a, float b) {
  if (b == 0.0) return a == 0.0 || is_nan(a) ? not_a_number() : with_sign(infinity(), sign(a) * with_sign(1.0, b));
  if (!is_exact(a) || !is_exact(b)) return a / b;
  int top = int(abs(a));
  int bottom = int(abs(b));
  return sign(a) * sign(b) * (float(top / bottom) + float(top % bottom) / abs(b));
}
float real_remainder(float a, float b) {
  if (!is_finite(a) || b == 0.0 || is_nan(b)) return not_a_number();
  float size = abs(b);
  float rest = abs(a);
  if (is_exact(a) && is_exact(b)) return with_sign(float(int(rest) % int(size)), a);
  // Long division, in which every subtraction is exact.
  while (rest >= size && size > 1e-37) {
    float part = uintBitsToFloat((floatBitsToUint(rest) & 0x7f800000u) | (floatBitsToUint(size) & 0x007fffffu));
    rest -= part > rest ? 0.5 * part : part;
  }
  return with_sign(rest, a);
}
float small_expm1(float x) {
  return x + x * x * (0.5 + x * (1. / 6. + x * (1. / 24. + x * (1. / 120. + x * (1. / 720. + x * (1. / 5040.))))));
}
float real_exp(float x) {
  if (is_nan(x) || x > 88.72) return x + infinity();
  if (x < -87.3) return 0.0;
  float n = floor(x * 1.44269504 + 0.5);
  int twos = int(n);
  int some = twos >> 1;
  float grown = 1.0 + small_expm1(x - n * 0.693359375 + n * 2.12194440e-4);
  return grown * intBitsToFloat((127 + some) << 23) * intBitsToFloat((127 + twos - some) << 23);
}
float real_expm1(float x) { return abs(x) < 0.35 ? small_expm1(x) : real_exp(x) - 1.0; }
float small_log1p(float x) {
  float s = x / (2.0 + x);
  float z = s * s;
  return s * (2.0 + z * (2. / 3. + z * (2. / 5. + z * (2. / 7. + z * (2. / 9.)))));
}
vec2 log_parts(float x) {
  // The power of two and the logarithm of the rest, which is near 1.
  if (is_nan(x) || x < 0.0) return vec2(not_a_number());
  if (x < 1.17549435e-38) return vec2(-infinity(), 0.0);
  if (!is_finite(x)) return vec2(x, 0.0);
  int twos = (floatBitsToInt(x) - 0x3f3504f3) >> 23;
  return vec2(float(twos), small_log1p(intBitsToFloat(floatBitsToInt(x) - twos * 0x800000) - 1.0));
}
float real_log(float x) { vec2 parts = log_parts(x); return parts.x * 0.693147181 + parts.y; }
float real_log2(float x) { vec2 parts = log_parts(x); return parts.x + parts.y * 1.44269504; }
float real_log10(float x) { return real_log(x) * 0.434294482; }
float real_log1p(float x) { return abs(x) < 0.29 ? small_log1p(x) : real_log(1.0 + x); }
float real_pow(float x, float y) {
  if (is_whole(y) && abs(y) <= 64.0) {
    float product = 1.0;
    float square = x;
    for (int bits = int(abs(y)); bits != 0; bits >>= 1) {
      if ((bits & 1) != 0) product *= square;
      square *= square;
    }
    return y < 0.0 ? real_quotient(1.0, product) : product;
  }
  if (x < 0.0 && is_finite(x) && is_finite(y) && !is_whole(y)) return not_a_number();
  float size = real_exp(y * real_log(abs(x)));
  return x < 0.0 && is_whole(y) && !is_whole(0.5 * y) ? -size : size;
}
float real_cbrt(float x) {
  float size = abs(x);
  if (size < 1.17549435e-38 || !is_finite(x)) return x;
  float root = uintBitsToFloat(floatBitsToUint(size) / 3u + 0x2a510000u);
  for (int turn = 0; turn < 3; turn++) root += (size / (root * root) - root) / 3.0;
  return with_sign(root, x);
}
float real_hypot(float a, float b) {
  float large = real_max(abs(a), abs(b));
  if (large == 0.0 || !is_finite(large)) return large;
  if (large > 1e-15 && large < 1e15) return real_sqrt(a * a + b * b);
  float ratio = min(abs(a), abs(b)) / large;
  return large * sqrt(1.0 + ratio * ratio);
}
uint part_of_turn(float x) {
  // An angle of at least 1 without its whole turns, in units of 2^-32 turns, from the bits of 1 / (2 pi) (Payne and Hanek).
  uint bits[7] = uint[7](0u, 0x28be60dbu, 0x9391054au, 0x7f09d5f4u, 0x7d4d3770u, 0x36d8a566u, 0x4f10e410u);
  uint digits = (floatBitsToUint(x) & 0x7fffffu) | 0x800000u;
  uint place = ((floatBitsToUint(x) >> 23) & 255u) - 118u;
  uint word = place >> 5;
  uvec2 both = (uvec2(bits[word], bits[word + 1u]) << (place & 31u))
    | ((uvec2(bits[word + 1u], bits[word + 2u]) >> 1) >> (31u - (place & 31u)));
  uint part = digits * both.x + uint(float(digits) * float(both.y) * 2.32830644e-10);
  return x < 0.0 ? 0u - part : part;
}
vec2 sine_and_cosine(float x) {
  if (!is_finite(x)) return vec2(not_a_number());
  float n = floor(x * 0.636619772 + 0.5);
  float r = x - n * 1.5703125 - n * 4.837512969970703125e-4 - n * 7.54978995e-8;
  if (abs(x) > 4096.0) {
    uint part = part_of_turn(x);
    n = float((part + 0x20000000u) >> 30);
    r = float(int(part << 2)) * 3.65729520e-10;
  }
  float z = r * r;
  float sine = r - r * z * (1. / 6. - z * (1. / 120. - z * (1. / 5040. - z * (1. / 362880.))));
  float cosine = 1.0 - z * (0.5 - z * (1. / 24. - z * (1. / 720. - z * (1. / 40320.))));
  int quarter = int(n - 4.0 * floor(0.25 * n));
  return ((quarter & 1) == 1 ? vec2(cosine, -sine) : vec2(sine, cosine)) * (quarter > 1 ? -1.0 : 1.0);
}
float real_sin(float x) { return sine_and_cosine(x).x; }
float real_cos(float x) { return sine_and_cosine(x).y; }
float real_tan(float x) { vec2 both = sine_and_cosine(x); return both.x / both.y; }
float real_atan2(float y, float x) {
  if (is_nan(x) || is_nan(y)) return not_a_number();
  float large = max(abs(x), abs(y));
  float t = large == 0.0 ? 0.0 : abs(x) == abs(y) ? 1.0 : min(abs(x), abs(y)) / large;
  float angle = 0.0;
  if (t > 0.41421356) { angle = 0.785398163; t = (t - 1.0) / (t + 1.0); }
  float z = t * t;
  angle += t - t * z * (1. / 3. - z * (1. / 5. - z * (1. / 7. - z * (1. / 9. - z * (1. / 11. - z * (1. / 13. - z / 15.))))));
  if (abs(y) > abs(x)) angle = 1.57079633 - angle;
  return with_sign(floatBitsToInt(x) < 0 ? 3.14159265 - angle : angle, y);
}
float real_atan(float x) { return real_atan2(x, 1.0); }
float real_asin(float x) { return real_atan2(x, real_sqrt((1.0 - x) * (1.0 + x))); }
float real_acos(float x) { return real_atan2(real_sqrt((1.0 - x) * (1.0 + x)), x); }
float real_sinh(float x) { return 0.5 * (real_expm1(x) - real_expm1(-x)); }
float real_cosh(float x) { return 0.5 * (real_exp(x) + real_exp(-x)); }
float real_tanh(float x) { float less = real_expm1(-2.0 * abs(x)); return with_sign(less / (2.0 + less), x); }
`;

interface Native {
  readonly text: string;
  readonly returnType: 'Number' | 'Boolean';
  readonly parameters: readonly string[];
}

let natives: Map<string, Native> | undefined;

function all(): Map<string, Native> {
  return (natives ??= new Map(
    LIBRARY.trimStart()
      .split(/^(?=\w)/m)
      .map((text) => {
        const [, type, name, list] = /^(\w+) (\w+)\((.*?)\)/.exec(text)!;
        const parameters = list.match(/(?<=float )\w+/g) ?? [];
        return [name, { text, returnType: type === 'bool' ? 'Boolean' : 'Number', parameters }];
      }),
  ));
}

/** Undefined for a function that the library lacks. */
export const arityOf = (name: string): number | undefined => all().get(name)?.parameters.length;

/**
 * The settings of gpu.js with which a kernel can call the library.
 * @param glsl to follow the library
 */
export function libraryFor(source: string, glsl = ''): object {
  const called = new Set(`${source} ${glsl}`.match(/\w+/g));
  for (const name of called)
    for (const inner of all()
      .get(name)
      ?.text.match(/\w+(?=\()/g) ?? [])
      called.add(inner);
  const used = [...all()].filter(([name]) => called.has(name));
  return {
    injectedNative: `${used.map(([, { text }]) => text).join('')}\n${glsl}\n`,
    nativeFunctions: used.map(([name, { returnType, parameters }]) => ({
      name,
      source: ' ',
      returnType,
      argumentTypes: Object.fromEntries(parameters.map((each) => [each, 'Number'])),
    })),
  };
}
