import type { ParamValue, Seed } from '@morula/ecs-core';
import { checkParam, checkSeed, paramFromText, resolveParams } from '@morula/ecs-core/extend';
import type { Viewpoint } from '../picture/viewpoint.js';
import { Closed, Connection, type ViewSource } from './connection.js';
import type { Action, Description, Frame, Settings, Wishes } from './protocol.js';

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
  show(frame: Frame, isFresh: boolean): void;
  /** When it starts or stops playing, and once it is at rest, with the digest. */
  showMode(playing: boolean, digest?: string): void;
  /** Undefined when the error is gone. */
  showError(error: unknown): void;
}

const nextPaint = (): Promise<unknown> => new Promise((resolve) => requestAnimationFrame(resolve));

/** Steers a run. It has one call under way at a time, so that a slow model never builds up a backlog. */
export class Controller {
  description: Description | undefined;
  /** In the run's unit for each second. */
  speed = 0;
  private connection!: Connection;
  private playing = false;
  private broken = false;
  private queue: { readonly action: Action; readonly done: () => void }[] = [];
  private working: Connection | undefined;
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

  /** Loads the model, and starts a run. */
  async connect(): Promise<void> {
    this.connection?.close();
    this.description = undefined;
    const connection = (this.connection = new Connection(this.source));
    try {
      this.display.describe((this.description = await connection.call('describe')));
    } catch (error) {
      return this.fail(error);
    }
    await this.reset();
  }

  async reset(changes: Partial<Settings> = {}): Promise<void> {
    const { description, display } = this;
    this.settings = { ...this.settings, ...changes };
    for (const { done } of this.queue.splice(0)) done();
    if (!description || this.connection.silence > PATIENCE) return this.connect();
    try {
      const { params: declared } = description;
      const given = Object.entries(this.settings.params).map(([name, value]) => [
        name,
        typeof value === 'string' && Object.hasOwn(declared, name)
          ? paramFromText(declared[name], value)
          : value,
      ]);
      const params = Object.fromEntries(given) as Settings['params'];
      display.settle((this.settings = { seed: this.settings.seed, params }));
      const [seed, all] = [checkSeed(this.settings.seed), resolveParams(declared, params)];
      const started = this.enqueue({ do: 'start', seed, params: all });
      const { connection } = this;
      setTimeout(
        () => this.queue[0]?.action.do === 'start' && this.connection === connection && void this.connect(),
        PATIENCE,
      );
      await started;
    } catch (error) {
      this.fail(error);
    }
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
    if (!declared.live || this.broken) return this.reset({ params });
    this.display.settle((this.settings = { ...this.settings, params }));
    return this.enqueue({ do: 'set', name, value });
  }

  setSeed(seed: Seed): Promise<void> {
    return this.reset({ seed: checkSeed(seed) });
  }

  play(): void {
    if (this.broken) return;
    this.playedAt = performance.now();
    this.display.showMode((this.playing = true));
    if (this.description) void this.work();
  }

  pause(): void {
    this.display.showMode((this.playing = false));
  }

  step(steps: number): Promise<void> {
    this.pause();
    return this.enqueue({ do: 'step', steps });
  }

  /** For when the wishes have changed. */
  look(): void {
    if (!this.playing && this.queue.length === 0) void this.enqueue({ do: 'look' });
  }

  digest(): Promise<string> {
    return this.connection.call('digest');
  }

  download(name: string, viewpoint: Viewpoint): Promise<Blob> {
    return this.connection.call('download', name, viewpoint);
  }

  dispose(): void {
    this.playing = false;
    this.broken = true;
    this.connection.close();
    for (const { done } of this.queue.splice(0)) done();
  }

  private enqueue(action: Action): Promise<void> {
    if (action.do !== 'start' && (this.broken || !this.description)) return Promise.resolve();
    return new Promise((done) => {
      this.queue.push({ action, done });
      void this.work();
    });
  }

  private async work(): Promise<void> {
    const { connection, display } = this;
    if (this.working === connection) return;
    this.working = connection;
    while (connection === this.connection && (this.queue.length > 0 || this.playing)) {
      const { action, done } = this.queue.shift() ?? { action: this.playAction(), done: undefined };
      try {
        const painted = action.do === 'play' ? nextPaint() : undefined;
        const frame = await connection.call('act', action, display.wishes());
        if (action.do === 'start') display.showError(void (this.broken = false));
        if (frame.stopReason && action.do === 'play') this.pause();
        display.show(frame, action.do === 'start');
        await painted;
        if (this.queue.length === 0 && !this.playing) {
          const digest = await connection.call('digest');
          display.showMode(this.playing, digest);
        }
      } catch (error) {
        this.fail(error);
      }
      done?.();
    }
    if (this.working === connection) this.working = undefined;
  }

  private playAction(): Action {
    const [before, now] = [this.playedAt, (this.playedAt = performance.now())];
    return { do: 'play', seconds: Math.min(LONGEST_FRAME, (now - before) / 1000), speed: this.speed };
  }

  private fail(error: unknown): void {
    if (error instanceof Closed) return;
    this.broken = true;
    this.pause();
    this.display.showError(error);
    const later = this.queue.findIndex(({ action }) => action.do === 'start');
    for (const { done } of this.queue.splice(0, later < 0 ? Infinity : later)) done();
  }
}
