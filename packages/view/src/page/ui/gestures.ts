/** What pointers and keys can do to a picture. Places and distances are in its pixels. */
export interface Moves {
  /** Turns a picture in 3 dimensions, unless `slides`, and moves any other. */
  drag(right: number, down: number, slides: boolean): void;
  /** About a place, or without one the middle. */
  zoom(factor: number, x?: number, y?: number): void;
  fit(): void;
  click(x: number, y: number): void;
  /** To the agent with the next id, the one before, or at 0 to none. */
  browse(way: number): void;
}

/** A pointer that moves less than this many pixels has clicked. */
const SLIP = 4;
const KEY_PIXELS = 24;
export const ZOOM_STEP = 1.4;

function onKey({ key, shiftKey }: KeyboardEvent, moves: Moves): boolean {
  const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[key];
  if (way) moves.drag(KEY_PIXELS * way[0], KEY_PIXELS * way[1], shiftKey);
  else if (key === '+' || key === '=' || key === '-') moves.zoom(key === '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
  else if (key === '0') moves.fit();
  else if (key === 'n' || key === 'b' || key === 'Escape')
    moves.browse(key === 'n' ? 1 : key === 'b' ? -1 : 0);
  else return false;
  return true;
}

export function listenTo(stage: HTMLElement, moves: Moves): void {
  const pointers = new Map<number, readonly [x: number, y: number]>();
  let traveled = 0;
  function placeOf({ clientX, clientY }: MouseEvent): [x: number, y: number] {
    const { left, top } = stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }
  stage.addEventListener('pointerdown', (event) => {
    traveled = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, placeOf(event));
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const to = placeOf(event);
    const [right, down] = [to[0] - from[0], to[1] - from[1]];
    if ((traveled += Math.hypot(right, down)) < SLIP) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, to);
    if (!other) return moves.drag(right, down, event.shiftKey || event.buttons > 1);
    const [before, after] = [from, to].map(([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1])));
    moves.drag(right / 2, down / 2, true);
    moves.zoom(after / before, (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
  });
  stage.addEventListener(
    'pointerup',
    (event) => pointers.delete(event.pointerId) && traveled < SLIP && moves.click(...placeOf(event)),
  );
  stage.addEventListener('pointercancel', ({ pointerId }) => pointers.delete(pointerId));
  stage.addEventListener('dblclick', () => moves.fit());
  stage.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      moves.zoom(Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)), ...placeOf(event));
    },
    { passive: false },
  );
  stage.addEventListener('keydown', (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && onKey(event, moves)) event.preventDefault();
  });
}
