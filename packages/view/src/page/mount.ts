import { InputError, type MetricsEvent, type ParamValue, type Seed } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import type { Observable } from 'rxjs';
import { settingsIn } from './address.js';
import type { ViewSource } from './connection.js';
import type { Trace } from './protocol.js';
import { Screen } from './screen.js';
import { drawShortSeed } from './settings.js';

export type { ViewSource };

/** For `mountView`. */
export interface ViewOptions {
  /** Without one, a seed is drawn. */
  readonly seed?: Seed;
  readonly params?: Readonly<Record<string, ParamValue>>;
  /** Whether it plays at once. */
  readonly play?: boolean;
  /** How many times faster than usual it plays, until the reader chooses. */
  readonly speed?: number;
  /** With `'picture'` it has only that. */
  readonly parts?: 'all' | 'picture';
  /** For a view that is the whole page: the address then holds the seed and the parameters, and keys work anywhere. */
  readonly ownsPage?: boolean;
  /** Finds the file and line of an error, as text to show below it. */
  locate?(trace: Trace): string | undefined;
}

/** Its promises resolve once the result is shown. An error of the model shows in the view, and rejects none but `digest`. */
export interface View {
  readonly ready: Promise<void>;
  /** Emits with each frame. */
  readonly frames$: Observable<MetricsEvent>;
  play(): void;
  pause(): void;
  step(steps?: number): Promise<void>;
  /** Starts again. What is not given stays as it is. */
  reset(settings?: Pick<ViewOptions, 'seed' | 'params'>): Promise<void>;
  /** Starts its worker anew, for a model that has changed. */
  reload(): Promise<void>;
  digest(): Promise<string>;
  /** Ends its run and its worker, and leaves its element. */
  dispose(): void;
}

/** Shows a model at the end of an element, with its controls and charts. */
export function mountView(element: HTMLElement, source: ViewSource, options: ViewOptions = {}): View {
  if (typeof element?.append !== 'function')
    throw new InputError(`mountView() takes an element first, and not ${show(element)}.`);
  checkOptions('mountView()', options, ['seed', 'params', 'play', 'speed', 'parts', 'ownsPage', 'locate']);
  checkNumber('The speed', options.speed ?? 1, { min: 0.01, max: 100 });
  if (![undefined, 'all', 'picture'].includes(options.parts))
    throw new InputError(`The option parts must be 'all' or 'picture', and not ${show(options.parts)}.`);
  const { seed = drawShortSeed(), params = {}, ownsPage } = options;
  const screen = new Screen(source, { seed, params, ...(ownsPage && settingsIn(location)) }, options);
  const { controller } = screen;
  element.append(screen.element);
  const ready = controller.connect();
  if (options.play) controller.play();
  return {
    ready,
    frames$: screen.frames.asObservable(),
    play: () => controller.play(),
    pause: () => controller.pause(),
    async step(steps = 1) {
      checkNumber('The number of steps', steps, { min: 0, integer: true });
      await controller.step(steps);
    },
    async reset(given = {}) {
      checkOptions('reset()', given, ['seed', 'params']);
      await controller.reset({
        seed: given.seed ?? controller.settings.seed,
        params: { ...controller.settings.params, ...given.params },
      });
    },
    reload: () => controller.connect(),
    digest: () => controller.digest(),
    dispose: () => screen.dispose(),
  };
}
