import { InputError } from '@morula/ecs-core';
import {
  checkName,
  checkNumber,
  checkOptions,
  declared,
  type Engine,
  type FieldDescription,
  type Part,
  shareable,
  show,
  slotForms,
} from '@morula/ecs-core/internal';
import type { Borders, Fill, Place, Point } from '@morula/spaces';
import { AXIS_NAMES, FIELD_FORMS, giveLocator, ScalarField, siteIn } from '@morula/spaces/internal';
import { Culture } from '../culture/culture.js';
import type { Lattice } from '../lattice/lattice.js';

/** For `substrate`. The unit is only a label, for legends. */
export interface SubstrateOptions {
  /** The starting concentration, or a function of the site. The default is 0. */
  readonly initial?: Fill;
  readonly unit?: string;
}

function bordersOf({ shape, box }: Lattice): Borders {
  return Object.fromEntries(shape.map((_, k) => [AXIS_NAMES[k], box.wraps[k] ? 'periodic' : 'no-flux']));
}

/**
 * A field that fits a square grid or a culture, and is read at a site or an agent. On a grid each site is a voxel, and a
 * cube also in 2D, so that it shares its unit of volume with the cells. A culture is one voxel, its medium.
 */
export class Substrate extends ScalarField {
  override readonly voxelVolume: number;

  constructor(
    engine: Engine,
    name: string,
    readonly domain: Lattice | Culture,
    options: SubstrateOptions,
  ) {
    const box =
      domain instanceof Culture
        ? { shape: [1], voxelSize: domain.mediumVolume }
        : { shape: domain.shape, voxelSize: domain.spacing, borders: bordersOf(domain) };
    super(engine, name, { ...options, ...box });
    const { voxelSize } = box;
    this.voxelVolume = domain instanceof Culture ? voxelSize : voxelSize * voxelSize * voxelSize;
  }

  /** @internal Whatever takes a layer of a space knows it by this. */
  get space(): Lattice | undefined {
    return this.domain instanceof Culture ? undefined : this.domain;
  }

  /** In a culture every place is the same, and none need be given. */
  override indexOf(place?: Place | Point): number {
    return this.domain instanceof Culture ? 0 : this.domain.siteOf(place as Place);
  }

  override at(place?: Place | Point): number {
    return super.at(place as Point);
  }

  override set(place: Place | Point | undefined, value: number): void {
    super.set(place as Point, this.checked(value));
  }

  /** `change` is a concentration, not an amount. One that would leave less than nothing is refused. */
  override add(place: Place | Point | undefined, change: number): void {
    super.add(place as Point, change);
  }

  /** The same for an amount. */
  override deposit(place: Place | Point | undefined, amount: number): void {
    super.deposit(place as Point, amount);
  }

  /** @internal */
  override describe(): FieldDescription {
    return { ...super.describe(), least: 0 };
  }

  /** @internal */
  override settle(index: number, change: number): void {
    const value = this.values[index] + change;
    if (value < 0) {
      throw new InputError(
        `Adding ${change} to '${this.name}' at site ${index} would leave ${value}. Take no more than is there, or use flux().`,
      );
    }
    this.values[index] = value;
  }

  override fill(fill: Fill): void {
    super.fill(
      typeof fill === 'function' ? (site, center) => this.checked(fill(site, center)) : this.checked(fill),
    );
  }

  /** The amount in the whole domain, outside the cells. */
  amount(): number {
    return checkNumber(`The amount of '${this.name}'`, this.sum() * this.voxelVolume);
  }

  protected override locate(place: Place | Point): number {
    return this.indexOf(place);
  }

  private checked(value: number): number {
    return value >= 0 ? value : checkNumber(`A concentration of '${this.name}'`, value, { min: 0 });
  }
}

shareable(Substrate, import.meta.url);

giveLocator(Substrate, (b, self, [place]) =>
  b.peek(self, 'mixed', ({ domain }) => domain instanceof Culture)
    ? b.literal(0)
    : siteIn(b, b.part(self, 'domain') as never, place),
);

slotForms(Substrate, {
  at: FIELD_FORMS.at,
  add: FIELD_FORMS.add,
  deposit: FIELD_FORMS.deposit,
  set(b, self, args) {
    const value = b.number(args[1]);
    if (value) b.require(b.operate(value, '>=', 0));
    return FIELD_FORMS.set(b, self, args);
  },
});

/** A dissolved substance on a square grid or in a culture. It wraps where its grid does. Make it with `sim.add`. */
export function substrate(
  name: string,
  domain: Lattice | Culture,
  options: SubstrateOptions = {},
): Part<Substrate> {
  checkName('A substrate', name);
  checkOptions(`Substrate '${name}'`, options, ['initial', 'unit']);
  if (!(domain instanceof Culture) && domain?.tiling !== 'square')
    throw new InputError(`Substrate '${name}' needs a square grid or a culture, and not ${show(domain)}.`);
  if (domain instanceof Culture && domain.mediumVolume === Infinity)
    throw new InputError(`Substrate '${name}' needs a volume to be in. Give its culture a mediumVolume.`);
  if (typeof options.initial === 'number')
    checkNumber(`The starting concentration of '${name}'`, options.initial, { min: 0 });
  return declared(`substrate '${name}'`, (engine) => {
    engine.checkOwns(`The domain of substrate '${name}'`, domain);
    return new Substrate(engine, name, domain, options);
  });
}
