// What lies over the picture: a scale bar, the axes, and a ring round the agent that is inspected.
import type { Camera } from '../../picture/camera.js';
import { formatNumber, roundDown } from '../../picture/legends.js';
import type { Layer } from '../../portrayal/layer.js';
import { svg } from './dom.js';

const AXIS_LENGTH = 22;

function scaleBar(layers: readonly Layer[], { zoom, frame }: Camera): SVGElement[] {
  if (layers.every(({ lengthUnit }) => lengthUnit === null)) return [];
  const length = roundDown((frame.right - frame.left) / 5 / zoom);
  const text = `${formatNumber(length)} ${layers.find(({ lengthUnit }) => lengthUnit)?.lengthUnit ?? ''}`;
  const y = frame.bottom + 28;
  return [
    svg('rect', { x: frame.left, y: y - 2, width: length * zoom, height: 4 }),
    svg('text', { x: frame.left + length * zoom + 8, y }, text),
  ];
}

function axes({ directions, frame }: Camera): SVGElement[] {
  const [x, y] = [frame.right - 1.5 * AXIS_LENGTH, frame.bottom - AXIS_LENGTH / 2];
  return directions.flatMap(([right, down], axis) => [
    svg('line', { x1: x, y1: y, x2: x + AXIS_LENGTH * right, y2: y + AXIS_LENGTH * down }),
    svg(
      'text',
      { x: x + (AXIS_LENGTH + 9) * right, y: y + (AXIS_LENGTH + 9) * down, 'text-anchor': 'middle' },
      'xyz'[axis],
    ),
  ]);
}

function ring(layers: readonly Layer[], camera: Camera, agent: number): SVGElement[] {
  for (const layer of layers) {
    const k = layer.ids?.indexOf(agent) ?? -1;
    if (k < 0 || !('positions' in layer)) continue;
    const [cx, cy] = camera.project(layer.positions[0][k], layer.positions[1][k], layer.positions[2][k]);
    const size =
      layer.kind === 'arrows'
        ? layer.length / 2
        : layer.radii[k] + (layer.kind === 'rods' ? Math.hypot(layer.halves[0][k], layer.halves[1][k]) : 0);
    const r = size * camera.zoom + 4;
    return Number.isFinite(cx + cy + r)
      ? ['m-halo', 'm-ring'].map((name) => svg('circle', { class: name, cx, cy, r }))
      : [];
  }
  return [];
}

export function overlayOf(layers: readonly Layer[], camera: Camera, agent: number | undefined): SVGElement[] {
  return [
    ...scaleBar(layers, camera),
    ...(layers.some(({ solid }) => solid) ? axes(camera) : []),
    ...(agent === undefined ? [] : ring(layers, camera, agent)),
  ];
}
