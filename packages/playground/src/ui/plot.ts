import { svg, type Box } from '@offgrid/cli/internal';
import { element } from './element.js';

const MARGIN = { left: 82, right: 14, top: 30, bottom: 48 };

/** One of the command line's panels, drawn at the size that it has on the page, so that its text is never scaled. */
export function plot(label: string): { element: HTMLElement; show(draw: (box: Box) => string): void } {
  const holder = element('div', { class: 'plot', role: 'img', 'aria-label': label });
  let latest: ((box: Box) => string) | undefined;
  const redraw = (): void => {
    const { clientWidth: width, clientHeight: height } = holder;
    if (!latest || width === 0) return;
    const { left, right, top, bottom } = MARGIN;
    const text = svg(width, height, [
      latest({ left, top, width: width - left - right, height: height - top - bottom }),
    ]);
    holder.replaceChildren(new DOMParser().parseFromString(text, 'image/svg+xml').documentElement);
  };
  new ResizeObserver(redraw).observe(holder);
  return {
    element: holder,
    show(draw) {
      latest = draw;
      redraw();
    },
  };
}
