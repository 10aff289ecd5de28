import { InputError } from '@morula/ecs-core';
import { checkChoice, checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import { HOME, type Viewpoint } from './viewpoint.js';

/** What is left out is as at home. */
export function checkViewpoint(given: Partial<Viewpoint> = {}): Viewpoint {
  checkOptions('A viewpoint', given, ['zoom', 'pan', 'azimuth', 'elevation', 'cut']);
  const { zoom = HOME.zoom, pan = HOME.pan, azimuth = HOME.azimuth, elevation = HOME.elevation, cut } = given;
  checkNumber('The zoom of a viewpoint', zoom, { above: 0, max: 1e6 });
  if (pan?.length !== 2)
    throw new InputError(`The pan of a viewpoint is two numbers, [right, down], and not ${show(pan)}.`);
  for (const share of pan) checkNumber('The pan of a viewpoint', share);
  checkNumber('The azimuth of a viewpoint', azimuth);
  checkNumber('The elevation of a viewpoint', elevation, { min: -90, max: 90 });
  if (cut !== undefined) {
    checkOptions('A cut', cut, ['axis', 'at']);
    checkChoice('The axis of a cut', cut.axis, ['x', 'y', 'z']);
    checkNumber("The option 'at' of a cut", cut.at, { min: 0, max: 1 });
  }
  return { zoom, pan, azimuth, elevation, cut };
}
