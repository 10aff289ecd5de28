import { InputError, type Model, simulate, type Simulation } from '@morula/ecs-core';
import { drawPicture, toPng } from '../../picture/picture.js';
import type { Viewpoint } from '../../picture/viewpoint.js';
import { sightOf } from '../../portrayal/sight.js';
import type { Action, Calls, Description, Frame, RecordedMetrics, Wishes } from '../protocol.js';
import { inspect, panelsOf } from './panels.js';
import { Playback } from './playback.js';

/** Files that the view offers beside its picture: by name, a function that gives the parts of each. */
export type Downloads = Readonly<
  Record<string, (sim: Simulation, history: RecordedMetrics) => readonly (string | Uint8Array)[]>
>;

const PICTURE = 'picture.png';
/** In ms. Between two frames a run gets twice what a frame costs here, or half the time since the last, but within these. */
const [SHORTEST_TURN, LONGEST_TURN] = [12, 150];

/** One model, and its present run. */
export class Session implements Calls {
  private playback: Playback | undefined;
  private frameCost = 0;

  constructor(
    private readonly model: Model,
    private readonly downloads: Downloads = {},
  ) {
    if (typeof model?.setup !== 'function' || !model.params)
      throw new InputError('There is no model to show. End its file with: export default model({ … })');
  }

  describe(): Description {
    const { name = '', description = '', params, timeUnit } = this.model;
    return { name, description, params, timeUnit, downloads: [PICTURE, ...Object.keys(this.downloads)] };
  }

  act(action: Action, wishes: Wishes): Frame {
    if (action.do === 'start') {
      this.dispose();
      this.playback = new Playback(simulate(this.model, { seed: action.seed, params: action.params }));
    }
    const playback = this.running();
    if (action.do === 'set') {
      playback.sim.params[action.name] = action.value;
      playback.recording.forgetLatest();
    } else if (action.do === 'step') playback.step(action.steps);
    else if (action.do === 'play')
      playback.play(
        action.seconds,
        action.speed,
        Math.min(LONGEST_TURN, Math.max(SHORTEST_TURN, 2 * this.frameCost, 500 * action.seconds)),
      );
    const start = performance.now();
    const frame = this.frameOf(playback, wishes);
    this.frameCost = performance.now() - start;
    return frame;
  }

  digest(): string {
    return this.running().sim.digest();
  }

  download(name: string, viewpoint: Viewpoint): Blob {
    const { sim, recording } = this.running();
    const history = recording.history();
    if (name !== PICTURE) return new Blob(this.downloads[name](sim, history) as BlobPart[]);
    const { time, metrics } = history;
    return new Blob([toPng(drawPicture(sim, { viewpoint, history: { time, metrics } })) as BlobPart], {
      type: 'image/png',
    });
  }

  dispose(): void {
    this.playback?.sim.dispose();
    this.playback = undefined;
  }

  private running(): Playback {
    if (!this.playback)
      throw new InputError('The model has not started. Mend it or its parameters, and reset.');
    return this.playback;
  }

  private frameOf({ sim, unit, pace, progress, stopReason, recording }: Playback, wishes: Wishes): Frame {
    return {
      ...sightOf(sim, wishes.cut),
      step: sim.steps,
      time: sim.time,
      agents: sim.agents().size,
      unit,
      pace,
      progress,
      stopReason,
      history: recording.history(),
      panels: panelsOf(sim, wishes),
      inspected: wishes.agent === undefined ? undefined : inspect(sim, wishes.agent),
    };
  }
}
