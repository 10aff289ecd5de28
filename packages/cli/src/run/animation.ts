import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { writing } from '@morula/analysis/internal';
import { type Duration, InputError, type Interval, type Simulation } from '@morula/ecs-core';
import { engineOf, show, toModelTime } from '@morula/ecs-core/internal';
import { Film, showsCharts } from '@morula/view';
import type { Course } from './course.js';
import { GifFile } from './gif/gif-file.js';
import { Glances, intervalFor } from './glances.js';
import { MetricRecorder } from './metric-history.js';

const SIZE = { width: 768, height: 640 };
const USUAL_FRAMES = 100;
const MAX_FRAMES = 2000;

export interface Animated {
  readonly frames: number;
  /** Whether it came to the limit on frames, and jumps from there to the end. */
  readonly cutShort: boolean;
}

/** Throws unless an animation may be written there, and can. */
export function checkAnimationPath(path: string, overwrite: boolean): void {
  if (typeof path !== 'string' || !/\.gif$/i.test(path))
    throw new InputError(`--animate writes a GIF, so give a name such as out.gif, and not ${show(path)}.`);
  const found = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  if (found && !found.isFile())
    throw new InputError(`'${path}' is no ordinary file. Give the name of one for the animation.`);
  if (found && !overwrite)
    throw new InputError(`'${path}' is there already. Choose another name, or add --overwrite.`);
  let place = resolve(path);
  while (!existsSync(place) && place !== dirname(place)) place = dirname(place);
  if (!found && !statSync(place).isDirectory())
    throw new InputError(`'${path}' would lie within the file '${place}'. Choose another place.`);
  writing(path, () => accessSync(place, constants.W_OK));
}

function checkFrames(sim: Simulation, course: Course, every: Interval): void {
  const { clock } = engineOf(sim);
  const time = typeof every === 'object' ? (every as { time: Duration }).time : undefined;
  const length =
    time === undefined
      ? Number(every)
      : clock.ticks
        ? clock.ticksIn(time)
        : toModelTime('--every-time', time, clock.unit);
  const frames = Math.ceil(course.left() / length) + 1;
  if (frames <= MAX_FRAMES || frames === Infinity) return;
  throw new InputError(
    `The animation would have ${frames} frames, and can have ${MAX_FRAMES}. Give a longer ${time === undefined ? '--every' : '--every-time'}, or end the run sooner.`,
  );
}

/** A GIF of a run. Nothing on disk changes before `begin`. */
export class Animation {
  private readonly glances: Glances;
  private readonly film: Film;
  private readonly history: MetricRecorder | undefined;
  private readonly isOpenEnded: boolean;
  private file: GifFile | undefined;
  private fault: { error: unknown } | undefined;

  /** @param every the default gives about 100 frames */
  constructor(
    private readonly sim: Simulation,
    private readonly path: string,
    course: Course,
    every: Interval | undefined,
  ) {
    const interval = every ?? intervalFor(sim, course, USUAL_FRAMES);
    if (interval === undefined) {
      throw new InputError(
        'This model has no ticks and no duration, so --animate cannot space its frames. Add --until or --every-time.',
      );
    }
    checkFrames(sim, course, interval);
    this.isOpenEnded = course.left() === Infinity;
    const doubleAfter = every === undefined && this.isOpenEnded ? USUAL_FRAMES / 2 : Infinity;
    this.glances = new Glances(sim, () => this.addFrame(), interval, doubleAfter);
    this.film = new Film(sim, SIZE);
    this.history = showsCharts(sim) ? new MetricRecorder() : undefined;
  }

  /** The time that it has taken. */
  get seconds(): number {
    return this.glances.seconds;
  }

  /** A fault in the first frame is thrown at once, since there is no run to lose. */
  begin(): void {
    this.glances.begin();
    if (this.fault) throw this.fault.error;
  }

  /** A later fault is thrown only here, so that it loses no numbers. */
  end(): Animated {
    if (!this.fault) this.glances.now();
    if (this.fault) throw this.fault.error;
    this.file!.close();
    const { frames } = this.file!;
    return { frames, cutShort: this.isOpenEnded && frames === MAX_FRAMES };
  }

  /** After an error: keeps the frames so far, as a whole file. */
  abandon(): void {
    try {
      this.file?.close();
    } catch {
      // The first error is the one to tell.
    }
  }

  private addFrame(): void {
    try {
      this.history?.add(this.sim);
      const picture = this.film.draw(this.history);
      (this.file ??= this.open()).add(picture);
      // The last frame is kept for the end.
      if (this.file.frames === MAX_FRAMES - 1) this.glances.stop();
    } catch (error) {
      this.fault = { error };
      this.glances.stop();
    }
  }

  private open(): GifFile {
    writing(this.path, () => mkdirSync(dirname(this.path), { recursive: true }));
    return new GifFile(this.path);
  }
}
