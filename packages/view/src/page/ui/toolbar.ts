import { formatNumber } from '../../picture/legends.js';
import type { Viewpoint } from '../../picture/viewpoint.js';
import type { Controller } from '../controller.js';
import type { Description, Frame, Settings } from '../protocol.js';
import { drawShortSeed } from '../settings.js';
import { button, el, icon, iconButton, setText } from './dom.js';
import type { Theme } from './theme.js';

export interface ToolbarNeeds {
  /** At the start, as a multiple of the usual. */
  readonly speed: number;
  readonly signal: AbortSignal;
  readonly hasLink: boolean | undefined;
  viewpoint(): Viewpoint;
  fail(error: unknown): void;
}

/** 1, 2 and 5 times the powers of ten, within a factor of 100 of the usual speed; and no limit. */
function speedsAround(pace: number, least: number): number[] {
  const power = Math.floor(Math.log10(pace));
  const all = [-2, -1, 0, 1, 2].flatMap((shift) =>
    [1, 2, 5].map((first) => Number(`${first}e${power + shift}`)),
  );
  return [...all.filter((speed) => speed >= Math.max(least, pace / 100) && speed <= 100 * pace), Infinity];
}

function save(file: Blob, name: string): void {
  const address = URL.createObjectURL(file);
  el('a', { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** The controls of a run; and apart from those, its downloads, its link and the theme. */
export class Toolbar {
  readonly element: HTMLElement;
  readonly extras: HTMLElement;
  private readonly play: HTMLButtonElement;
  private readonly speed = el('input', {
    type: 'range',
    min: 0,
    step: 1,
    disabled: '',
    'aria-label': 'Speed',
  });
  private readonly speedText = el('output', { class: 'm-speed', 'aria-hidden': 'true' });
  private readonly seed = el('input', {
    type: 'text',
    class: 'm-seed',
    spellcheck: 'false',
    autocomplete: 'off',
  });
  private readonly files = el('div', { class: 'm-menu' });
  private readonly menu = el(
    'details',
    {},
    el('summary', {}, icon('download'), el('span', {}, 'Download')),
    this.files,
  );
  private speeds: number[] = [];
  private pace = NaN;
  private unit = '';

  constructor(
    private readonly controller: Controller,
    theme: Theme,
    private readonly needs: ToolbarNeeds,
  ) {
    const { speed, seed, menu } = this;
    this.play = button('Play', () => controller[controller.isPlaying ? 'pause' : 'play'](), 'play', 'P');
    this.play.className = 'm-primary';
    speed.addEventListener('input', () => this.applySpeed());
    seed.addEventListener('change', () =>
      seed.value === '' ? this.settle(controller.settings) : void controller.setSeed(seed.value),
    );
    menu.addEventListener('keydown', ({ key }) => {
      if (key !== 'Escape') return;
      menu.open = false;
      menu.querySelector('summary')!.focus();
    });
    addEventListener('pointerdown', (event) => (menu.open &&= event.composedPath().includes(menu)), {
      signal: needs.signal,
    });
    menu.addEventListener(
      'focusout',
      ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget as Node) && (menu.open = false),
    );
    this.element = el(
      'div',
      { class: 'm-toolbar', role: 'group', 'aria-label': 'Run' },
      el(
        'div',
        {},
        this.play,
        button('Step', () => void controller.step(1), 'step', 'S'),
        button('Reset', () => void controller.reset(), 'reset', 'R'),
      ),
      el('div', {}, el('label', {}, 'Speed', speed), this.speedText),
      el(
        'div',
        {},
        el('label', {}, 'Seed', seed),
        iconButton('Draw another seed', () => void controller.setSeed(drawShortSeed()), 'dice'),
      ),
    );
    const link: HTMLButtonElement = button(
      'Copy link',
      () => void this.copyLink(link.lastElementChild!),
      'link',
    );
    this.extras = el(
      'div',
      { class: 'm-extras' },
      menu,
      ...(needs.hasLink ? [link] : []),
      iconButton('Light or dark', () => theme.toggle(), 'theme'),
    );
  }

  describe({ name, downloads }: Description): void {
    this.files.replaceChildren(
      ...downloads.map((file) =>
        button(file, () => void this.download(file, name ? `${name}-${file}` : file)),
      ),
    );
  }

  settle({ seed }: Settings): void {
    this.seed.value = String(seed);
  }

  show({ pace, unit }: Frame): void {
    const named = unit === 'steps' ? unit : (this.controller.description!.timeUnit ?? 'time units');
    if (pace === this.pace && named === this.unit) return;
    const wanted = Number.isNaN(this.pace)
      ? this.needs.speed * pace
      : (this.controller.speed * pace) / this.pace;
    this.pace = pace;
    this.unit = named;
    this.speed.disabled = false;
    this.speeds = speedsAround(pace, unit === 'steps' ? 1 : 0);
    this.speed.max = String(this.speeds.length - 1);
    this.speed.value = String(this.speeds.findIndex((speed) => speed >= 0.75 * wanted));
    this.applySpeed();
  }

  showMode(playing: boolean): void {
    const text = playing ? 'Pause' : 'Play';
    if (this.play.textContent !== text)
      this.play.replaceChildren(icon(playing ? 'pause' : 'play'), el('span', {}, text));
  }

  private applySpeed(): void {
    const speed = (this.controller.speed = this.speeds[this.speed.valueAsNumber]);
    const text = speed === Infinity ? 'no limit' : `${formatNumber(speed)} ${this.unit}/s`;
    setText(this.speedText, text);
    this.speed.setAttribute('aria-valuetext', text);
  }

  private async download(file: string, name: string): Promise<void> {
    this.menu.open = false;
    this.menu.querySelector('summary')!.focus();
    try {
      save(await this.controller.download(file, this.needs.viewpoint()), name);
    } catch (error) {
      this.needs.fail(error);
    }
  }

  private async copyLink(label: Element): Promise<void> {
    try {
      await navigator.clipboard.writeText(location.href);
      label.textContent = 'Copied';
    } catch {
      label.textContent = 'Copy it from the address bar';
    }
    setTimeout(() => (label.textContent = 'Copy link'), 2500);
  }
}
