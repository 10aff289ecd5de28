import { InputError, type Portrayal } from '@morula/ecs-core';
import { checkFunction, show } from '@morula/ecs-core/internal';

type Cell = string | number | boolean;

/** A text, or a table of names and values. */
export type PanelContent = Cell | Readonly<Record<string, Cell>>;

/** A panel that draws itself on a canvas. */
export interface PanelDrawing {
  /** The surface is transparent, `width` by `height` pixels, and its pen has the color of the page's text. */
  draw(
    context: OffscreenCanvasRenderingContext2D,
    size: { readonly width: number; readonly height: number },
  ): void;
}

export interface Panel extends Portrayal {
  readonly kind: 'panel';
  readonly title: string;
  readonly content: (() => PanelContent) | PanelDrawing;
}

/** A box of your own in the view, made anew for each frame. Like a metric, it can look at the simulation but not change it. */
export function panel(title: string, content: (() => PanelContent) | PanelDrawing): Portrayal {
  if (typeof title !== 'string') throw new InputError(`panel() takes a title first, and not ${show(title)}.`);
  checkFunction(
    `The content of panel '${title}', or its method draw,`,
    typeof content === 'object' ? Reflect.get(content ?? {}, 'draw') : content,
  );
  const made: Panel = { kind: 'panel', title, content };
  return made;
}
