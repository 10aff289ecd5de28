/** A plane across one axis. All on the viewer's side of it is taken away, and a field shows its plane at a cut across z. */
export interface Cut {
  readonly axis: 'x' | 'y' | 'z';
  /** The share of the way from the lowest coordinate to the highest. */
  readonly at: number;
}

/** From where a simulation is seen. */
export interface Viewpoint {
  /** At 1 everything fits. */
  readonly zoom: number;
  /** How far the picture is moved to the right and down, in lengths of the shorter side of its frame. */
  readonly pan: readonly [right: number, down: number];
  /** In 3 dimensions, in degrees: the viewer's direction round z from x, and above the plane of x and y. */
  readonly azimuth: number;
  readonly elevation: number;
  /** It takes the place of a portrayal's `cutaway`. */
  readonly cut?: Cut;
}

export const HOME: Viewpoint = { zoom: 1, pan: [0, 0], azimuth: 35, elevation: 25 };
