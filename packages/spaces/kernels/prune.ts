import { high, intAt, inverseOf, low, POINT_BYTES, shortest, squaredLength } from './geometry';
import { pageAt, ROW_BYTES, rowsOf } from './pages';

/**
 * Copies the pairs that are within `margin` of their range from `pages` to the same pages of `nearPages`. An item
 * is a part.
 */
export function prunePairs(
  from: i32,
  to: i32,
  _thread: i32,
  count: i32,
  points: usize,
  firstPages: usize,
  pages: usize,
  nearPages: usize,
  range: f64,
  margin: f64,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
): f64 {
  const periodic = periodX > 0 || periodY > 0 || periodZ > 0;
  const inverseX = f64x2.splat(inverseOf(periodX));
  const inverseY = f64x2.splat(inverseOf(periodY));
  const inverseZ = f64x2.splat(inverseOf(periodZ));
  const padding = ((count as usize) * POINT_BYTES) as u32;
  for (let part = from; part < to; part++) {
    for (let next = intAt(firstPages, part); next >= 0;) {
      const page = pageAt(pages, next);
      const nearPage = pageAt(nearPages, next);
      next = load<i32>(page, 4);
      let kept: u32 = 0;
      let last = padding;
      for (let row = rowsOf(page), end = row + ROW_BYTES * load<u32>(page); row < end; row += ROW_BYTES) {
        const me = load<u32>(row);
        const left = load<u32>(row, 4);
        const right = load<u32>(row, 8);
        const leftXY = v128.load(points + left);
        const rightXY = v128.load(points + right);
        const leftZR = v128.load(points + left, 16);
        const rightZR = v128.load(points + right, 16);
        let dx = f64x2.sub(v128.load64_splat(points + me), low(leftXY, rightXY));
        let dy = f64x2.sub(v128.load64_splat(points + me, 8), high(leftXY, rightXY));
        let dz = f64x2.sub(v128.load64_splat(points + me, 16), low(leftZR, rightZR));
        if (periodic) {
          dx = shortest(dx, f64x2.splat(periodX), inverseX);
          dy = shortest(dy, f64x2.splat(periodY), inverseY);
          dz = shortest(dz, f64x2.splat(periodZ), inverseZ);
        }
        const contact = f64x2.add(v128.load64_splat(points + me, 24), high(leftZR, rightZR));
        const reach = f64x2.add(f64x2.mul(f64x2.splat(range), contact), f64x2.splat(margin));
        const near = i64x2.bitmask(f64x2.le(squaredLength(dx, dy, dz), f64x2.mul(reach, reach)));
        // Without branches: another point starts a new row, and two places are written whether or not they are kept.
        kept += kept & ((me !== last) as u32);
        last = me;
        const odd = (kept & 1) as usize;
        const open = rowsOf(nearPage) + ROW_BYTES * (kept >> 1);
        const after = open + ROW_BYTES * odd;
        store<u32>(open, me);
        store<u32>(after, me);
        store<u32>(after, padding, 8);
        store<u32>(open + 4 * odd, select<u32>(left, select<u32>(right, padding, near), near & 1), 4);
        store<u32>(after - 4 * odd, select<u32>(right, padding, near === 3), 8);
        kept += popcnt(near);
      }
      store<u32>(nearPage, (kept + 1) >> 1);
      store<i32>(nearPage, next, 4);
      store<u32>(nearPage, load<u32>(page, 8), 8);
    }
  }
  return 0;
}
