// Kernels of a user's own. They run in a page, and in Node.
import { siteRule } from 'morula';
import { gpuKernel } from 'morula/gpu';
import { compare, failures } from './compare.js';
import { withFields } from './field-models.js';

const ofKernel = (kernel, options, ...numbers) =>
  withFields(({ u, v }) => [gpuKernel('own', { inputs: [u, v, ...numbers], output: u }, kernel)], options);

export const KERNELS = {
  'a stencil that wraps around': ofKernel(
    function (u, v, rate) {
      const x = this.thread.x;
      const y = this.thread.y;
      const left = u[y][(x + this.output.x - 1) % this.output.x];
      const below = u[Math.max(y - 1, 0)][x];
      return u[y][x] + rate * (left + below - 2 * u[y][x]) + v[y][x];
    },
    {},
    ({ dt, step }) => dt * (step + 1),
  ),
  'three axes, and a function within': ofKernel(
    function (u, v) {
      function mix(a, b) {
        return 0.5 * a + b;
      }
      return (
        mix(u[this.thread.z][this.thread.y][this.thread.x], v[this.output.z - 1 - this.thread.z][0][1]) +
        this.thread.y
      );
    },
    { shape: [5, 4, 3] },
  ),
  'more than 1000 turns, from a start that varies': ofKernel(
    function (u, v, end) {
      let count = 0;
      for (let k = this.thread.x; k < end; k++) count += 1;
      return count;
    },
    { shape: [5] },
    1500,
  ),
  'loops that skip turns': ofKernel(
    function (u, v, end) {
      let sum = 0;
      for (let j = 0; j < this.output.y; j++) {
        if (j === 1) continue;
        for (let i = this.thread.x; i < end; i++) {
          sum += 1;
          if (i === 4) continue;
          if (sum > 25) break;
          sum += v[j][i] + 1;
        }
      }
      return sum;
    },
    {},
    7,
  ),
  'negative bases, remainders and roots': ofKernel(function (u, v) {
    const x = v[this.thread.y][this.thread.x] - 1;
    let rest = 4 * x;
    rest %= 0.75;
    return (
      x ** 2 + Math.pow(x, 3) + Math.cbrt(x) + rest + Math.sin(3 * x) + Math.round(x) + Math.atan2(x, -1)
    );
  }),
  'quotients of every sort': ofKernel(function (u, v) {
    function third(a) {
      return a / 3;
    }
    let sum = 1 / 2 + Math.floor((this.thread.x * 49) / 49) / 4 / (1 + this.thread.y / this.output.y);
    sum /= u[Math.floor(this.thread.y / 2)][(this.thread.x % 3) * 2];
    for (let k = 0; k < 7 / 2; k++) sum += third(k) + (-k % 2) + v[k][(6 * k) / 3] / 8;
    return sum;
  }),
  'large whole numbers, and fractions within an index': ofKernel(
    function (u, v, half) {
      const x = this.thread.x;
      return (this.thread.x * this.thread.x * this.thread.x * Math.floor(x * 1e6)) / 1e9 + v[2 * half];
    },
    { shape: [9] },
    1.5,
  ),
};

/** Each first fails at step 2, at site 13. */
export const FAILING = {
  'a value that is not finite': ofKernel(
    function (u, v, step) {
      return step >= 2 && this.thread.x === 6 && this.thread.y === 1 ? Math.log(u[0][0] - 9) : 1;
    },
    {},
    ({ step }) => step,
  ),
  'a read beyond the end of a row': ofKernel(
    function (u, v, step) {
      if (step < 2 || this.thread.y !== 1) return 1;
      return u[1][this.thread.x + 1] > 0 ? 1 : 2;
    },
    {},
    ({ step }) => step,
  ),
};

const KEEP = siteRule('keep', { order: 'index' }, (site, { u, v }) => v.set(site, u.at(site) / 2));

export const agreeing = (name, api) => compare(KERNELS[name], { api });
export const failing = (name, api) => failures(FAILING[name], { api });

/** The kernel's output is none of its inputs, and a system on the CPU makes its input. */
export function withHost(api) {
  const definition = withFields((parts) => [
    gpuKernel('own', { inputs: [parts.v], output: parts.u }, function (v) {
      return v[this.thread.y][this.thread.x] + 1;
    }),
    KEEP(parts),
  ]);
  return compare(definition, { api });
}
