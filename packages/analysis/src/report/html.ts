/** Markup that is safe to put in a page. Only `html` and `element` make it. */
export class Html {
  constructor(readonly markup: string) {}
}

/** Text and numbers are escaped. False, null and undefined are nothing, for parts that a condition leaves out. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === null || content === undefined) return '';
  if (Array.isArray(content)) return content.map(markupOf).join('');
  return String(content as string).replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values stay text, between tags or in an attribute that has quotes. */
export function html(markup: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(markup.reduce((all, piece, k) => all + markupOf(values[k - 1]) + piece));
}

/** An element without the white space of a template. Its name and those of its attributes must be ours. */
export function element(
  name: string,
  attributes: Readonly<Record<string, string | number | undefined>>,
  ...children: Content[]
): Html {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${markupOf(typeof value === 'number' ? +value.toFixed(2) : value)}"`,
  );
  return new Html(`<${name}${pairs.join('')}>${markupOf(children)}</${name}>`);
}
