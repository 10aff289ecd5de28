export const SMALLEST_SPHERE = 0.75;
export const LIGHT = [-0.36, -0.48, 0.8];
export const FACES = [1, 0.8, 1.12];
export const SMALLEST_RULED = 9;
export const DART = [
  [0.5, 0],
  [-0.5, 0.3],
  [-0.28, 0],
  [-0.5, -0.3],
];
export const DOT_RADIUS = 0.22;
export const SMALLEST_ARROW = 3;
export const THINNEST_ROD = 1.5;
export const THINNEST_OUTLINED = 4;
export const MOST_INK = 0.12;
