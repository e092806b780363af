// The frame of a plot in SVG. Whatever text comes from a file or a flag goes through `text`, which escapes it.

export interface Axis {
  label: string;
  /** The values at the left and right, or at the bottom and top. They may descend. */
  range: readonly [number, number];
  isLogarithmic?: boolean;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Panel {
  x(value: number): number;
  y(value: number): number;
  /** The axes and their labels, around these marks, which are clipped to the box. */
  draw(title: string, marks: readonly string[]): string;
}

export const DATA_COLOUR = '#1f5c99';
export const FIT_COLOUR = '#d95f02';
const LONGEST_TEXT = 70;

export function svg(width: number, height: number, parts: readonly string[]): string {
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const start = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`;
  return [start, '<rect width="100%" height="100%" fill="white"/>', ...parts, '</svg>\n'].join('\n');
}

export function text(content: string, x: number, y: number, attributes: string = 'text-anchor="middle"'): string {
  const letters = [...content];
  const short = letters.length > LONGEST_TEXT ? `${letters.slice(0, LONGEST_TEXT).join('')}…` : content;
  const escaped = short
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped}</text>`;
}

/** A position in a path's data. */
export function at(x: number, y: number): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

export function panel({ left, top, width, height }: Box, across: Axis, up: Axis): Panel {
  const bottom = top + height;
  const [x, y] = [scaleOf(across, left, width), scaleOf(up, bottom, -height)];
  const box = `x="${left}" y="${top}" width="${width}" height="${height}"`;
  const gridLine = (path: string): string => `<path d="${path}" stroke="#e6e6e6"/>`;
  const middle = top + height / 2;
  const draw = (title: string, marks: readonly string[]): string =>
    [
      ...ticksOf(across).map(
        (tick) => gridLine(`M${at(x(tick), top)}v${height}`) + text(labelOf(tick), x(tick), bottom + 18),
      ),
      ...ticksOf(up).map(
        (tick) =>
          gridLine(`M${at(left, y(tick))}h${width}`) + text(labelOf(tick), left - 6, y(tick) + 4, 'text-anchor="end"'),
      ),
      `<svg ${box} viewBox="${left} ${top} ${width} ${height}" fill="none">`,
      ...marks,
      '</svg>',
      `<rect ${box} fill="none" stroke="#444"/>`,
      text(title, left, top - 10, 'font-weight="bold"'),
      text(across.label, left + width / 2, bottom + 40),
      text(up.label, left - 68, middle, `text-anchor="middle" transform="rotate(-90 ${left - 68} ${middle})"`),
    ].join('\n');
  return { x, y, draw };
}

function scaleOf({ range, isLogarithmic }: Axis, start: number, length: number): (value: number) => number {
  const warp = isLogarithmic ? Math.log : Number;
  const [from, to] = range.map((end) => warp(end));
  return (value) => start + (from === to ? 0.5 : (warp(value) - from) / (to - from)) * length;
}

/** Round numbers within the range: about five, or on a wide logarithmic axis its powers of ten. */
function ticksOf({ range, isLogarithmic }: Axis): number[] {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  if (low === high) return [Number(low.toPrecision(6))];
  const series = (from: number, to: number): number[] =>
    Array.from({ length: Math.floor(to) - Math.ceil(from) + 1 }, (_, i) => Math.ceil(from) + i);
  const decades = Math.log10(high / low);
  if (isLogarithmic && decades > 1) {
    const exponents = series(Math.log10(low) - 1, Math.log10(high)).filter((n) => n % Math.ceil(decades / 8) === 0);
    const ticks = exponents.flatMap((n) => (decades > 3 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${n}`)));
    return ticks.filter((tick) => tick >= low && tick <= high);
  }
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = unit * ([1, 2, 5].find((digit) => (high - low) / (digit * unit) <= 7) ?? 10);
  return series(low / step, high / step).map((n) => Number((n * step).toPrecision(14)));
}

function labelOf(tick: number): string {
  const [plain, scientific] = [String(tick), tick.toExponential().replace('+', '')];
  return (plain.length > 6 && scientific.length < plain.length ? scientific : plain).replaceAll('-', '−');
}
