// Elementary functions in BigInt fixed point, straight from their series: a reference that shares nothing with `math`.

/** Fixed-point arithmetic with this many bits after the point. */
function createArithmetic(bits) {
  const P = BigInt(bits);
  const one = 1n << P;
  const abs = (a) => (a < 0n ? -a : a);
  const mul = (a, b) => (a < 0n !== b < 0n ? -(-(a * b) >> P) : (a * b) >> P);
  const div = (a, b) => (a << P) / b;
  const lengthOf = (a) => abs(a).toString(2).length;

  function from(x) {
    const view = new DataView(new ArrayBuffer(8));
    view.setFloat64(0, Math.abs(x));
    const word = view.getBigUint64(0);
    const exponent = word >> 52n;
    const digits = exponent ? (word & ((1n << 52n) - 1n)) | (1n << 52n) : 2n * word;
    return (digits << (P + exponent - 1075n)) * (x < 0 ? -1n : 1n);
  }

  /** By Newton's method from above. */
  function root(a, n) {
    const target = a << (P * (n - 1n));
    if (target === 0n) return 0n;
    for (let y = 1n << (BigInt(lengthOf(target)) / n + 1n); ;) {
      const next = ((n - 1n) * y + target / y ** (n - 1n)) / n;
      if (next >= y) return y;
      y = next;
    }
  }

  /** atanh(a) for sign 1, and atan(a) for sign -1. */
  function oddSeries(a, sign) {
    const ratio = sign * mul(a, a);
    let sum = 0n;
    for (let k = 1n, power = a; power !== 0n; k += 2n, power = mul(power, ratio)) sum += power / k;
    return sum;
  }

  const ln2 = 2n * oddSeries(one / 3n, 1n);
  const pi = 4n * (oddSeries(one / 2n, -1n) + oddSeries(one / 3n, -1n));

  function exp(a) {
    const k = a / ln2;
    let sum = 0n;
    for (let n = 1n, term = one; term !== 0n; term = mul(term, a - k * ln2) / n++) sum += term;
    return sum << k;
  }

  function log(a) {
    const k = BigInt(lengthOf((3n * a) / 2n)) - P - 1n;
    return k * ln2 + 2n * oddSeries(div((a >> k) - one, (a >> k) + one), 1n);
  }

  function sin(a) {
    const r = a % (2n * pi);
    const ratio = -mul(r, r);
    let sum = 0n;
    for (let n = 2n, term = r; term !== 0n; term = mul(term, ratio) / (n * (n + 1n)), n += 2n) sum += term;
    return sum;
  }

  const cos = (a) => sin(a + pi / 2n);
  const hypot = (...parts) =>
    root(
      parts.reduce((sum, part) => sum + mul(part, part), 0n),
      2n,
    );

  function atan2(y, x) {
    if (x < 0n) return (y < 0n ? -pi : pi) - atan2(y, -x);
    // Each pass halves the angle.
    for (let pass = 0; pass < 3; pass++) x += hypot(x, y);
    return 8n * oddSeries(div(y, x), -1n);
  }

  const functions = {
    exp,
    expm1: (a) => exp(a) - one,
    log,
    log1p: (a) => log(one + a),
    log2: (a) => div(log(a), ln2),
    log10: (a) => div(log(a), log(10n * one)),
    pow: (a, b) => exp(mul(b, log(a))),
    cbrt: (a) => (a < 0n ? -root(-a, 3n) : root(a, 3n)),
    hypot,
    sin,
    cos,
    tan: (a) => div(sin(a), cos(a)),
    asin: (a) => atan2(a, root(one - mul(a, a), 2n)),
    acos: (a) => atan2(root(one - mul(a, a), 2n), a),
    atan: (a) => atan2(a, one),
    atan2,
    sinh: (a) => (exp(a) - exp(-a)) / 2n,
    cosh: (a) => (exp(a) + exp(-a)) / 2n,
    tanh: (a) => div(exp(2n * a) - one, exp(2n * a) + one),
  };

  return (name, args, result) => {
    const exact = functions[name](...args.map(from));
    const ulp = 1n << BigInt(Math.max(lengthOf(exact) - 53, bits - 1074));
    return Number((1000n * abs(from(result) - exact)) / ulp) / 1000;
  };
}

const narrow = createArithmetic(256);
const wide = createArithmetic(2400);

/** How far a finite result is from the true value of the named function, in units in the last place. */
export function errorInUlps(name, args, result) {
  const moderate = [...args, result].every((x) => Math.abs(x) > 1e-12 && Math.abs(x) < 1e18);
  return (moderate ? narrow : wide)(name, args, result);
}
