import { Camera, roomFor } from '../../picture/camera.js';
import { formatNumber } from '../../picture/legends.js';
import { pick } from '../../picture/pick.js';
import { type Cut, HOME, type Viewpoint } from '../../picture/viewpoint.js';
import type { Bounds, Layer } from '../../portrayal/layer.js';
import { paint } from '../paint/paint.js';
import { el, iconButton, setText, svg, watchSize } from './dom.js';
import { listenTo, type Moves, ZOOM_STEP } from './gestures.js';
import { legendOf } from './legends.js';
import { overlayOf } from './overlay.js';
import type { Theme } from './theme.js';

const HELP =
  'Drag or use the arrow keys to move it; + and - zoom, 0 fits; click an agent, or press N and B, to inspect it.';
const MARGIN = 14;
const DEGREES_A_PIXEL = 0.4;
const [LEAST_ZOOM, MOST_ZOOM] = [0.25, 1000];

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The picture of a run, with its legends and the controls of its viewpoint. */
export class Figure implements Moves {
  readonly element: HTMLElement;
  viewpoint: Viewpoint = HOME;
  /** The id of the agent that is inspected. */
  selected: number | undefined;
  private readonly canvas = el('canvas');
  private readonly overlay = svg('svg', { class: 'm-overlay', 'aria-hidden': 'true' });
  private readonly stage = el(
    'div',
    { class: 'm-stage', tabindex: 0, role: 'application', 'aria-label': `Picture. ${HELP}` },
    this.canvas,
    this.overlay,
  );
  private readonly legends = el('div', { class: 'm-legends' });
  private readonly cutAxis = el(
    'select',
    { 'aria-label': 'Cut' },
    ...['none', 'x', 'y', 'z'].map((name) => el('option', { value: name }, name)),
  );
  private readonly cutPlace = el('input', {
    type: 'range',
    min: 0,
    max: 1,
    step: 0.005,
    value: 0.5,
    'aria-label': 'Place of the cut',
  });
  private readonly cutText = el('output');
  private readonly cutting = el(
    'div',
    { class: 'm-cut' },
    el('label', {}, 'Cut', this.cutAxis),
    this.cutPlace,
    this.cutText,
  );
  private layers: readonly Layer[] = [];
  private room: Bounds | undefined;
  private size = [0, 0];
  private shownLegends = '';
  private isDue = false;
  private drawing: Promise<void> | undefined;

  /** @param wishesChanged asks for another frame, with the new cut or agent */
  constructor(
    private readonly theme: Theme,
    private readonly signal: AbortSignal,
    private readonly wishesChanged: () => void,
  ) {
    const tools = el(
      'div',
      { class: 'm-tools' },
      this.cutting,
      el(
        'div',
        { class: 'm-zoom' },
        iconButton('Zoom out', () => this.zoom(1 / ZOOM_STEP), 'minus'),
        iconButton('Zoom in', () => this.zoom(ZOOM_STEP), 'plus'),
        iconButton('Fit', () => this.fit(), 'fit'),
      ),
    );
    this.element = el('div', { class: 'm-figure' }, this.stage, this.legends, tools);
    listenTo(this.stage, this);
    this.cutAxis.addEventListener('change', () => this.cut(this.cutAxis.value));
    this.cutPlace.addEventListener('input', () =>
      this.cut(this.cutAxis.value === 'none' ? 'z' : this.cutAxis.value),
    );
    watchSize(this.stage, signal, () => {
      this.measure();
      this.repaint();
    });
  }

  /** For a new run, whose ids mean other agents. */
  restart(): void {
    this.room = this.selected = undefined;
  }

  async show(layers: readonly Layer[]): Promise<void> {
    const isFirst = !this.room;
    this.layers = layers;
    this.room = layers.length > 0 ? roomFor(layers, this.room) : undefined;
    const scales = layers.map(({ scale }) => scale).filter((scale) => scale.kind !== 'plain');
    if (this.shownLegends !== (this.shownLegends = JSON.stringify(scales)))
      this.legends.replaceChildren(...scales.map(legendOf));
    this.showCut();
    if (isFirst) this.measure();
    this.repaint();
    await this.drawing;
  }

  repaint(): void {
    this.isDue = true;
    this.drawing ??= this.draw();
  }

  select(agent: number | undefined): void {
    this.selected = agent;
    this.repaint();
    this.wishesChanged();
  }

  drag(right: number, down: number, slides: boolean): void {
    const { pan, azimuth, elevation } = this.viewpoint;
    this.turnTo(
      this.isSolid && !slides
        ? {
            azimuth: (azimuth - DEGREES_A_PIXEL * right) % 360,
            elevation: clamp(elevation + DEGREES_A_PIXEL * down, -89, 89),
          }
        : { pan: [pan[0] + right / this.side, pan[1] + down / this.side] },
    );
  }

  zoom(factor: number, x?: number, y?: number): void {
    const { left, top, right, bottom } = this.frame;
    const { pan, zoom: before } = this.viewpoint;
    const zoom = clamp(before * factor, LEAST_ZOOM, MOST_ZOOM);
    const fixed =
      x === undefined
        ? [0, 0]
        : [x - (left + right) / 2, y! - (top + bottom) / 2].map((offset) => offset / this.side);
    const [across, down] = pan.map((share, k) => fixed[k] + ((share - fixed[k]) * zoom) / before);
    this.turnTo({ zoom, pan: [across, down] });
  }

  fit(): void {
    this.room = this.layers.length > 0 ? roomFor(this.layers) : undefined;
    this.turnTo(HOME);
  }

  click(x: number, y: number): void {
    if (this.room) this.select(pick(this.layers, this.camera(), x, y));
  }

  browse(way: number): void {
    const from = way * (this.selected ?? -way * Infinity);
    let next = Infinity;
    for (const { ids = [] } of this.layers)
      for (const id of ids) if (way * id > from) next = Math.min(next, way * id);
    this.select(next < Infinity ? way * next : undefined);
  }

  private get isSolid(): boolean {
    return this.layers.some(({ solid }) => solid);
  }

  /** The scale bar lies below it. */
  private get frame(): Camera['frame'] {
    const [width, height] = this.size;
    const hasBar = this.layers.some(({ lengthUnit }) => lengthUnit !== null);
    return { left: MARGIN, top: MARGIN, right: width - MARGIN, bottom: height - (hasBar ? 3 : 1) * MARGIN };
  }

  private get side(): number {
    const { left, top, right, bottom } = this.frame;
    return Math.min(right - left, bottom - top);
  }

  private measure(): void {
    this.size = [this.stage.clientWidth, this.stage.clientHeight];
  }

  private camera(): Camera {
    return new Camera(this.layers, this.frame, this.viewpoint, this.room);
  }

  private turnTo(change: Partial<Viewpoint>): void {
    this.viewpoint = { ...this.viewpoint, ...change };
    this.repaint();
  }

  private cut(axis: string): void {
    this.cutAxis.value = axis;
    this.turnTo({
      cut: axis === 'none' ? undefined : { axis: axis as Cut['axis'], at: this.cutPlace.valueAsNumber },
    });
    this.showCut();
    if (this.layers.some(({ kind }) => kind === 'voxels')) this.wishesChanged();
  }

  /** A field by itself is seen flat, and has only its planes along z to choose from. */
  private showCut(): void {
    const {
      layers,
      isSolid,
      viewpoint: { cut },
    } = this;
    const plane = layers.flatMap((layer) => (layer.kind === 'voxels' ? (layer.z ?? []) : [])).at(0);
    const solid = layers.find((layer) => layer.solid);
    const [min, max] = solid && cut ? solid.bounds['xyz'.indexOf(cut.axis)] : [];
    const level = isSolid ? cut && min! + cut.at * (max! - min!) : plane;
    const unit = layers.find(({ lengthUnit }) => lengthUnit)?.lengthUnit ?? '';
    this.cutting.hidden = !isSolid && plane === undefined;
    this.cutAxis.parentElement!.hidden = !isSolid;
    setText(
      this.cutText,
      level === undefined ? '' : `${cut?.axis ?? 'z'} = ${formatNumber(level, 3)} ${unit}`,
    );
  }

  /** Draws until the picture is up to date. Changes that come meanwhile share the next round. */
  private async draw(): Promise<void> {
    await Promise.resolve();
    try {
      while (this.isDue && this.room && this.side > 0 && !this.signal.aborted) {
        this.isDue = false;
        const [{ layers, selected }, camera, ratio] = [this, this.camera(), devicePixelRatio];
        const [width, height] = this.size.map((length) => Math.round(length * ratio));
        await paint(this.canvas, layers, camera, { width, height, ratio, dark: this.theme.isDark });
        this.overlay.replaceChildren(...overlayOf(layers, camera, selected));
      }
    } finally {
      this.drawing = undefined;
    }
  }
}
