import { decode } from 'fast-png';
import { drawPicture, toPng } from 'morula/view';

export const SIZE = { width: 640, height: 480 };
/** The legend lies right of this column. */
export const LEGEND = 450;
export const [PURPLE, TEAL, YELLOW] = [
  [68, 1, 84],
  [33, 145, 140],
  [253, 231, 37],
];

export const pngOf = (sim) => decode(toPng(drawPicture(sim, SIZE)));

/** The number, the centroid and the width of the pixels that pass a test, in a range of columns and rows. */
export function patch({ width, height, data }, matches, [left, right] = [0, LEGEND], top = 0) {
  let [area, sumX, sumY, first, last] = [0, 0, 0, Infinity, -Infinity];
  for (let y = top; y < height; y++) {
    for (let x = left; x < right; x++) {
      const at = 3 * (y * width + x);
      if (!matches(data[at], data[at + 1], data[at + 2])) continue;
      [area, sumX, sumY, first, last] = [area + 1, sumX + x, sumY + y, Math.min(first, x), Math.max(last, x)];
    }
  }
  return { area, x: sumX / area, y: sumY / area, width: last - first + 1 };
}

export const is =
  ([red, green, blue]) =>
  (r, g, b) =>
    r === red && g === green && b === blue;

/** The connected patches of matching pixels, from left to right, each with its area, centroid, width and height. */
export function blobs({ width, height, data }, matches, [left, right] = [0, LEGEND], smallest = 6) {
  const open = new Set<number>();
  for (let y = 80; y < height; y++) {
    for (let at = y * width + left; at < y * width + right; at++)
      if (matches(data[3 * at], data[3 * at + 1], data[3 * at + 2])) open.add(at);
  }
  const found = [];
  for (const first of open) {
    const pixels = [first];
    open.delete(first);
    for (const at of pixels)
      pixels.push(...[at - 1, at + 1, at - width, at + width].filter((next) => open.delete(next)));
    const [[x, across], [y, down]] = [(at) => at % width, (at) => Math.floor(at / width)].map((part) => {
      const places = pixels.map(part);
      return [places.reduce((sum, place) => sum + place) / places.length, new Set(places).size];
    });
    if (pixels.length >= smallest) found.push({ area: pixels.length, x, y, width: across, height: down });
  }
  return found.toSorted((a, b) => a.x - b.x);
}

export function pixelAt({ width, data }, x, y) {
  const at = 3 * (Math.round(y) * width + Math.round(x));
  return [...data.subarray(at, at + 3)];
}
