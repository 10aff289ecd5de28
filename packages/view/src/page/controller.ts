import type { ParamValue, Seed } from '@morula/ecs-core';
import { checkParam, checkSeed, paramFromText, resolveParams } from '@morula/ecs-core/internal';
import type { Viewpoint } from '../picture/viewpoint.js';
import { Closed, Connection, type ViewSource } from './connection.js';
import type { Action, Description, Frame, Settings, Wishes } from './protocol.js';
import { typed, withoutRemoved } from './settings.js';

/** A host that is silent for this many ms at a reset is taken to hang, and is started again. */
const PATIENCE = 600;
/** A frame that takes longer, as in a hidden tab, counts as this many seconds. */
const LONGEST_FRAME = 0.25;

/** What a controller shows. */
export interface Display {
  wishes(): Wishes;
  describe(description: Description): void;
  settle(settings: Settings): void;
  /** @param isFresh whether it is the first of a run */
  show(frame: Frame, isFresh: boolean): Promise<void>;
  /** When it starts or stops playing, and once it is at rest, with the digest. */
  showMode(playing: boolean, digest?: string): void;
  /** Undefined when the error is gone. */
  showError(error: unknown): void;
}

/**
 * Steers a run. One loop takes the actions in order, with one call under way at a time, and any may be asked for
 * while the model still loads. Their promises resolve once none is left.
 */
export class Controller {
  /** It outlasts a reload, until the next has come. */
  description: Description | undefined;
  /** In the run's unit for each second. */
  speed = 0;
  private connection: Connection | undefined;
  private isDescribed = false;
  private playing = false;
  private broken = false;
  private isDisposed = false;
  private isWorking = false;
  private hasNewWishes = false;
  private queue: Action[] = [];
  private waiting: (() => void)[] = [];
  private caughtUp = Promise.resolve();
  private shown = Promise.resolve();
  private wake = (): void => {};
  private playedAt = 0;

  /** @param settings not yet checked. Text is read as its parameter's type */
  constructor(
    private readonly source: ViewSource,
    private readonly display: Display,
    public settings: Settings,
  ) {}

  get isPlaying(): boolean {
    return this.playing;
  }

  /** Whether an action still waits for its turn. */
  get isBehind(): boolean {
    return this.queue.length > 0;
  }

  /** Loads the model, and starts a run. */
  connect(): Promise<void> {
    this.hangUp();
    return this.reset();
  }

  reset(changes: Partial<Settings> = {}): Promise<void> {
    if (this.isDisposed) return this.caughtUp;
    this.settle({ ...this.settings, ...changes });
    if (this.connection && this.connection.silence > PATIENCE) this.hangUp();
    const start: Action = { do: 'start', ...this.settings };
    [this.queue, this.broken] = [[], false];
    setTimeout(() => this.queue[0] === start && this.connection?.silence && this.hangUp(), PATIENCE);
    return this.enqueue(start);
  }

  /** It throws for a value that the parameter cannot have. One that is not live starts the run again. */
  setParam(name: string, given: ParamValue): Promise<void> {
    const declared = this.description!.params[name];
    const value = checkParam(
      name,
      declared,
      typeof given === 'string' ? paramFromText(declared, given) : given,
    );
    const params = { ...this.settings.params, [name]: value };
    if (!declared.live || this.broken || !this.isDescribed) return this.reset({ params });
    this.settle({ ...this.settings, params });
    const last = this.queue.at(-1);
    // A slider gives values faster than a slow model can take them.
    if (last?.do === 'set' && last.name === name) this.queue.pop();
    return this.enqueue({ do: 'set', name, value });
  }

  setSeed(seed: Seed): Promise<void> {
    return this.reset({ seed: checkSeed(seed) });
  }

  play(): void {
    if (this.broken || this.playing) return;
    this.playedAt = performance.now();
    this.display.showMode((this.playing = true));
    void this.work();
  }

  pause(): void {
    if (this.playing) this.display.showMode((this.playing = false));
  }

  step(steps: number): Promise<void> {
    if (!this.broken) this.display.showMode((this.playing = false));
    return this.enqueue({ do: 'step', steps });
  }

  /** For when the wishes have changed. */
  look(): void {
    this.hasNewWishes = true;
    void this.work();
  }

  async digest(): Promise<string> {
    return (await this.line()).call('digest');
  }

  async download(name: string, viewpoint: Viewpoint): Promise<Blob> {
    return (await this.line()).call('download', name, viewpoint);
  }

  dispose(): void {
    this.isDisposed = this.broken = true;
    [this.queue, this.playing] = [[], false];
    this.connection?.close();
    this.wake();
  }

  /** The connection, once all that was asked for has been done. */
  private async line(): Promise<Connection> {
    while (this.waiting.length > 0) await this.caughtUp;
    if (!this.connection) throw new Closed();
    return this.connection;
  }

  private hangUp(): void {
    this.connection?.close();
    [this.connection, this.isDescribed] = [undefined, false];
  }

  private settle(settings: Settings): void {
    const { description } = this;
    this.settings = description ? typed(settings, description.params) : settings;
    if (description) this.display.settle(this.settings);
  }

  private enqueue(action: Action): Promise<void> {
    if (this.broken) return this.caughtUp;
    this.queue.push(action);
    this.caughtUp = new Promise((done) => this.waiting.push(done));
    this.wake();
    void this.work();
    return this.caughtUp;
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let action = this.next(); action; action = this.next(action)) {
      try {
        await this.perform(action);
      } catch (error) {
        this.fail(error);
      }
      if (!this.isBehind) for (const done of this.waiting.splice(0)) done();
    }
    this.isWorking = false;
  }

  private next(last?: Action): Action | undefined {
    if (this.broken) return undefined;
    // A run goes on while a slider is dragged.
    const mustWait = this.playing && last?.do === 'set' && this.queue[0]?.do === 'set';
    if (this.isBehind && !mustWait) return this.queue.shift();
    if (!this.playing) return this.hasNewWishes ? { do: 'look' } : undefined;
    const [before, now] = [this.playedAt, (this.playedAt = performance.now())];
    return { do: 'play', seconds: Math.min(LONGEST_FRAME, (now - before) / 1000), speed: this.speed };
  }

  private async perform(action: Action): Promise<void> {
    const { display } = this;
    const connection = (this.connection ??= new Connection(this.source));
    const checked = action.do === 'start' ? await this.checkStart(action, connection) : action;
    const painted = action.do === 'play' ? this.nextPaint() : undefined;
    this.hasNewWishes = false;
    const frame = await connection.call('act', checked, display.wishes());
    if (frame.stopReason && action.do === 'play' && !this.willRestart) this.pause();
    // The next frame is computed while this one is drawn.
    await this.shown;
    if (this.broken || connection !== this.connection) return;
    if (action.do === 'start') display.showError(undefined);
    this.shown = display.show(frame, action.do === 'start').catch((error: unknown) => this.fail(error));
    await painted;
    if (this.playing && painted) return;
    await this.shown;
    if (this.playing || this.isBehind) return;
    const digest = await connection.call('digest');
    if (!this.isBehind) display.showMode(this.playing, digest);
  }

  private async checkStart(given: Settings, connection: Connection): Promise<Action> {
    const before = this.description?.params ?? {};
    if (!this.isDescribed) {
      this.description = await connection.call('describe');
      this.isDescribed = connection === this.connection;
      this.display.describe(this.description);
      this.settle(withoutRemoved(this.settings, before, this.description.params));
    }
    const declared = this.description!.params;
    const { seed, params } = typed(withoutRemoved(given, before, declared), declared);
    return { do: 'start', seed: checkSeed(seed), params: resolveParams(declared, params) };
  }

  /** A hidden tab is never painted, so a new action ends the wait too. */
  private nextPaint(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      if (this.isBehind) resolve();
      else requestAnimationFrame(() => resolve());
    });
  }

  private get willRestart(): boolean {
    return this.queue[0]?.do === 'start';
  }

  /** The error of a run that is being replaced is of no more interest. */
  private fail(error: unknown): void {
    if (error instanceof Closed || this.willRestart || this.isDisposed) return;
    [this.queue, this.broken] = [[], true];
    this.display.showMode((this.playing = false));
    this.display.showError(error);
  }
}
