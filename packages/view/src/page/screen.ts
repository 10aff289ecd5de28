import type { MetricsEvent } from '@morula/ecs-core';
import { Subject } from '@morula/ecs-core/internal';
import { Address, hashOf, settingsIn } from './address.js';
import { HostError, type ViewSource } from './connection.js';
import { Controller, type Display } from './controller.js';
import type { ViewOptions } from './mount.js';
import type { Description, Frame, Settings, Wishes } from './protocol.js';
import { Charts } from './ui/charts.js';
import { button, el, isTyping } from './ui/dom.js';
import { Figure } from './ui/figure.js';
import { Panels } from './ui/panels.js';
import { Parameters } from './ui/parameters.js';
import { Status } from './ui/status.js';
import { addStyles } from './ui/styles.js';
import { Theme } from './ui/theme.js';
import { Toolbar } from './ui/toolbar.js';

/** The parts of a view, and what each frame does to them. */
export class Screen implements Display {
  readonly element = el('div', { class: 'morula' });
  readonly controller: Controller;
  readonly frames = new Subject<MetricsEvent>();
  private readonly life = new AbortController();
  private readonly theme: Theme;
  private readonly title = el('h1');
  private readonly description = el('p');
  private readonly problem = el('div', { class: 'm-problem', role: 'alert', hidden: '' });
  private readonly status = new Status();
  private readonly toolbar: Toolbar;
  private readonly parameters: Parameters;
  private readonly figure: Figure;
  private readonly charts: Charts;
  private readonly panels: Panels;
  private readonly address: Address | undefined;

  constructor(
    source: ViewSource,
    settings: Settings,
    private readonly options: ViewOptions,
  ) {
    const { element } = this;
    const { signal } = this.life;
    const controller = (this.controller = new Controller(source, this, settings));
    const theme = (this.theme = new Theme(element, signal, () => this.repaint()));
    const figure = (this.figure = new Figure(theme, signal, () => controller.look()));
    this.address = options.ownsPage ? new Address(signal) : undefined;
    this.toolbar = new Toolbar(controller, theme, {
      viewpoint: () => figure.viewpoint,
      speed: options.speed ?? 1,
      signal,
      hasLink: options.ownsPage,
      fail: (error) => this.showError(error),
    });
    this.parameters = new Parameters(controller);
    this.charts = new Charts(theme, signal);
    this.panels = new Panels(() => figure.select(undefined));
    addStyles();
    element.dataset.parts = options.parts ?? 'all';
    element.append(
      el(
        'div',
        { class: 'm-head' },
        el('div', { class: 'm-title' }, this.title, this.description),
        this.toolbar.extras,
      ),
      this.toolbar.element,
      this.problem,
      el(
        'div',
        { class: 'm-body' },
        el('div', { class: 'm-main' }, this.status.element, figure.element),
        el('div', { class: 'm-side' }, this.panels.element, this.charts.element),
        this.parameters.element,
      ),
    );
    (options.ownsPage ? document.documentElement : element).addEventListener(
      'keydown',
      (event) => this.onKey(event),
      { signal },
    );
    if (options.ownsPage)
      addEventListener('hashchange', () => void controller.reset(settingsIn(location) ?? { params: {} }), {
        signal,
      });
  }

  wishes(): Wishes {
    const { viewpoint, selected } = this.figure;
    return {
      cut: viewpoint.cut,
      agent: selected,
      surface: { width: 280, height: 180, ratio: devicePixelRatio, ink: this.theme.color('ink') },
    };
  }

  describe(description: Description): void {
    this.title.textContent = description.name;
    this.description.textContent = description.description;
    this.element.setAttribute('aria-label', description.name);
    this.toolbar.describe(description);
    this.parameters.describe(description.params);
  }

  settle(settings: Settings): void {
    this.toolbar.settle(settings);
    this.parameters.settle(settings.params);
    this.address?.show(hashOf(settings, this.controller.description!.params));
  }

  show(frame: Frame, isFresh: boolean): Promise<void> {
    const { timeUnit } = this.controller.description!;
    const { step, time, history, layers } = frame;
    if (isFresh) this.figure.restart();
    this.element.dataset.space = String(layers.length > 0);
    this.toolbar.show(frame);
    this.status.show(frame, timeUnit);
    this.panels.show(frame, this.figure.selected);
    this.charts.show(frame, timeUnit, this.controller.isPlaying);
    const metrics = Object.entries(history.metrics).map(([name, values]) => [name, values.at(-1)!] as const);
    this.frames.next({ step, time, metrics: Object.fromEntries(metrics) });
    return this.figure.show(layers);
  }

  showMode(playing: boolean, digest?: string): void {
    this.toolbar.showMode(playing);
    this.status.showDigest(playing ? undefined : digest);
    if (!playing) this.charts.flush();
  }

  showError(error: unknown): void {
    const { problem, controller } = this;
    problem.hidden = error === undefined;
    if (error === undefined) return problem.replaceChildren();
    const place = error instanceof HostError ? this.options.locate?.(error.trace) : undefined;
    const declared = controller.description?.params;
    const isChanged =
      declared &&
      Object.entries(controller.settings.params).some(([name, value]) => value !== declared[name]?.default);
    problem.replaceChildren(
      el('p', {}, (error as Error).message),
      ...(place ? [el('pre', {}, place)] : []),
      ...(isChanged
        ? [button('Use the default parameters', () => void controller.reset({ params: {} }))]
        : []),
    );
  }

  dispose(): void {
    this.life.abort();
    this.controller.dispose();
    this.frames.complete();
    this.element.remove();
  }

  private repaint(): void {
    this.figure.repaint();
    this.charts.restyle();
    this.controller.look();
  }

  private onKey(event: KeyboardEvent): void {
    const { controller } = this;
    if (event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
    // On a control the space bar presses it.
    const isFree = !(event.target as Element).closest('button, input, summary, a');
    if (event.key === 'p' || (event.key === ' ' && isFree))
      controller[controller.isPlaying ? 'pause' : 'play']();
    else if (event.key === 's') {
      // A key that is held would outrun a slow model.
      if (!event.repeat || !controller.isBehind) void controller.step(1);
    } else if (event.key === 'r') void controller.reset();
    else return;
    event.preventDefault();
  }
}
