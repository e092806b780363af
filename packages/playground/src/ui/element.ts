type Attributes = Record<string, string | number | boolean | undefined>;
type Child = Node | string | false | undefined;

/** An HTML element. Strings become text, so nothing from a file can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = withAttributes(document.createElement(tag), attributes);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
): SVGElementTagNameMap[Tag] {
  return withAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** A picture under a caption, which is a title and a detail that may change. */
export function figure(title: string, ...content: Child[]): { element: HTMLElement; detail: HTMLElement } {
  const detail = element('span');
  const caption = element('figcaption', {}, element('strong', {}, title), detail);
  return { element: element('figure', {}, caption, ...content), detail };
}

function withAttributes<Made extends Element>(made: Made, attributes: Attributes): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value));
  }
  return made;
}
