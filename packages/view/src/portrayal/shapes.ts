export const SHAPES = ['circle', 'square', 'triangle', 'diamond'] as const;

/** How an agent is drawn in 1 and 2 dimensions. */
export type Shape = (typeof SHAPES)[number];

/** The corners of all but the circle, to the right and down, in radii. */
export const CORNERS: Readonly<Partial<Record<Shape, readonly (readonly [number, number])[]>>> = {
  square: [
    [-0.85, -0.85],
    [0.85, -0.85],
    [0.85, 0.85],
    [-0.85, 0.85],
  ],
  triangle: [
    [0, -1],
    [1, 0.85],
    [-1, 0.85],
  ],
  diamond: [
    [0, -1.1],
    [1.1, 0],
    [0, 1.1],
    [-1.1, 0],
  ],
};
