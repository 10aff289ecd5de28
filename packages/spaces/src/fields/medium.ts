import { InputError } from '@morula/ecs-core';
import {
  type Block,
  checkChoice,
  checkNumber,
  type Engine,
  type FormBuilder,
  type Known,
  type Operand,
  type Scalar,
  shareable,
  show,
  slotForms,
  type MediumDescription,
} from '@morula/ecs-core/internal';
import { AXIS_NAMES } from '../continuous/position.js';
import type { Site } from '../discrete/topology.js';

export interface MediumOptions {
  /** The number of voxels along each of 1 to 3 axes. */
  readonly shape: readonly number[];
  /** The side of a voxel, in the space's unit of length. The default is 1. */
  readonly voxelSize?: number;
  /** The lowest corner of the box (by default 0), or `'centered'` to put the box's middle at 0. */
  readonly origin?: readonly number[] | 'centered';
}

/** Face 2k is at the low end of axis k, and face 2k + 1 at the high end. */
export const FACES = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'] as const;
/** A side of a field's box. */
export type Face = (typeof FACES)[number];

/** In voxels: how far beyond a face a point still counts as on it, since 2.1 / 0.3 is a little more than 7. */
export const FACE_SLACK = 1e-9;

/** A box of cubic voxels, which are its sites. Voxel (i, j, k) is site i + nx (j + ny k). Fields with the same box share one. */
export class Medium {
  /** The number of sites, twice: all numbers from 0 up to `end` are sites. */
  readonly end: number;
  readonly size: number;
  /** @internal By site: a bit for each face that it lies on. It is filled by `foresee`. */
  readonly faces: Block<Uint8Array>;

  /** @param offsets for each axis, the voxels between the lowest corner and 0: a point is in voxel floor(x / voxelSize + offset) */
  constructor(
    /** @internal */
    readonly engine: Engine,
    readonly shape: readonly number[],
    readonly voxelSize: number,
    readonly offsets: readonly number[],
  ) {
    this.end = this.size = shape.reduce((product, size) => product * size);
    this.faces = engine.memory.allocate('the faces of a medium', Uint8Array);
  }

  isSite(site: number): boolean {
    return Number.isInteger(site) && site >= 0 && site < this.end;
  }

  /** Whether a site lies on no face. */
  isInside(site: Site): boolean {
    this.foresee();
    return this.liesInside(this.checkSite(site));
  }

  /** Whether a site lies in the outermost layer on that side. */
  isOn(site: Site, face: Face): boolean {
    this.foresee();
    return this.liesOn(this.checkSite(site), face);
  }

  center(site: Site): { x: number; y: number; z: number } {
    this.checkSite(site);
    return { x: this.centerAlong(0, site), y: this.centerAlong(1, site), z: this.centerAlong(2, site) };
  }

  /** @internal */
  describe(): MediumDescription {
    const { shape, voxelSize, offsets } = this;
    return { kind: 'medium', shape, voxelSize, offsets };
  }

  /** @internal */
  liesInside(site: Site): boolean {
    return this.faces.view[site] === 0;
  }

  /** @internal */
  liesOn(site: Site, face: Face): boolean {
    const bit = FACES.indexOf(face);
    if (bit < 0 || bit >= 2 * this.shape.length)
      checkChoice('A face of this medium', face, FACES.slice(0, 2 * this.shape.length));
    return ((this.faces.view[site] >> bit) & 1) === 1;
  }

  /** @internal */
  centerAlong(axis: number, site: Site): number {
    const { shape } = this;
    if (axis >= shape.length) return 0;
    const stride = axis === 0 ? 1 : axis === 1 ? shape[0] : shape[0] * shape[1];
    return ((Math.floor(site / stride) % shape[axis]) + 0.5 - this.offsets[axis]) * this.voxelSize;
  }

  /** @internal */
  checkSite(site: Site): Site {
    if (this.isSite(site)) return site;
    throw new InputError(
      `The sites of this medium are the whole numbers below ${this.end}, and ${show(site)} is none.`,
    );
  }

  /** @internal The site that holds a point, or -1. */
  siteAt(x: number, y: number, z: number): Site {
    const { shape, offsets, voxelSize } = this;
    let index = 0;
    for (let k = shape.length - 1; k >= 0; k--) {
      const place = (k === 0 ? x : k === 1 ? y : z) / voxelSize + offsets[k];
      if (!(place >= -FACE_SLACK && place <= shape[k] + FACE_SLACK)) return -1;
      index = index * shape[k] + Math.min(Math.floor(Math.max(place, 0)), shape[k] - 1);
    }
    return index;
  }

  /** @internal Takes the memory for `faces`, which a medium that only diffuses never needs. */
  foresee(): void {
    if (this.faces.view.length > 0) return;
    this.faces.resize(this.end);
    const faces = this.faces.view.fill(0);
    let stride = 1;
    this.shape.forEach((size, axis) => {
      for (let site = 0; site < this.end; site++) {
        const along = Math.floor(site / stride) % size;
        faces[site] |= (+(along === 0) | (+(along === size - 1) << 1)) << (2 * axis);
      }
      stride *= size;
    });
  }
}

shareable(Medium, import.meta.url);

/** An argument that is a number, as a site. */
export function siteOn(b: FormBuilder, medium: Known<Medium>, arg: Operand | undefined): Scalar | undefined {
  const site = b.number(arg);
  if (!site || (site.self && b.simultaneous && b.isOurs(medium))) return site;
  return b.call('number', medium, 'checkSite', site);
}

export function foresee(b: FormBuilder, medium: Known<Medium>): void {
  b.prepare(medium, 'foresee', b.literal(undefined));
}

slotForms(Medium, {
  isInside(b, self, [arg]) {
    const site = siteOn(b, self, arg);
    foresee(b, self);
    return site && b.call('boolean', self, 'liesInside', site);
  },
  isOn(b, self, [arg, name]) {
    const [site, face] = [siteOn(b, self, arg), b.simple(name)];
    foresee(b, self);
    return site && face && b.call('boolean', self, 'liesOn', site, face);
  },
  center(b, self, [arg]) {
    const site = siteOn(b, self, arg);
    return (
      site &&
      b.struct(
        Object.fromEntries(
          AXIS_NAMES.map((name, axis) => [
            name,
            b.call('number', self, 'centerAlong', b.literal(axis), site),
          ]),
        ),
      )
    );
  },
});

const media = new WeakMap<Engine, Map<string, Medium>>();

/** @param what the field that asks, for errors */
export function mediumOf(
  engine: Engine,
  what: string,
  { shape, voxelSize = 1, origin }: MediumOptions,
): Medium {
  if (!Array.isArray(shape) || shape.length < 1 || shape.length > 3) {
    throw new InputError(
      `The shape of ${what} must list 1 to 3 sizes, such as [50, 50], but is ${show(shape)}.`,
    );
  }
  if (
    origin !== undefined &&
    origin !== 'centered' &&
    !(Array.isArray(origin) && origin.length === shape.length)
  ) {
    throw new InputError(
      `The origin of ${what} must be 'centered' or ${shape.length} numbers, but is ${show(origin)}.`,
    );
  }
  const sizes = shape.map((size) => checkNumber(`A size of ${what}`, size, { min: 1, integer: true }));
  checkNumber(`The voxelSize of ${what}`, voxelSize, { above: 0 });
  const offsets = sizes.map((size, k) =>
    origin === 'centered' ? size / 2 : -checkNumber(`The origin of ${what}`, origin?.[k] ?? 0) / voxelSize,
  );
  const known = media.get(engine) ?? new Map<string, Medium>();
  const key = JSON.stringify([sizes, voxelSize, offsets]);
  media.set(engine, known);
  if (!known.has(key)) known.set(key, new Medium(engine, sizes, voxelSize, offsets));
  return known.get(key)!;
}
