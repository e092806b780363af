export interface PlotRow {
  label: string;
  /** `series` indexes the legend. */
  dots: { ratio: number; series: number; isHollow: boolean }[];
}

const COLOURS = ['#1b9e77', '#d95f02', '#5e4fa2'];
const TICKS = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8];
const [LEFT, RIGHT, TOP, ROW] = [230, 760, 62, 24];

/** A row of dots for each case, on a logarithmic axis of our time over the peer's. The labels are our own text. */
export function ratioPlot(rows: readonly PlotRow[], legend: readonly string[]): string {
  const [least, most] = [0.2, 3];
  const x = (ratio: number): string =>
    (
      LEFT +
      ((RIGHT - LEFT) * Math.log(Math.min(most, Math.max(least, ratio)) / least)) / Math.log(most / least)
    ).toFixed(1);
  const bottom = TOP + ROW * (rows.length - 0.5);
  const dot = (cx: string | number, cy: number, series: number, isHollow: boolean): string =>
    `<circle cx="${cx}" cy="${cy}" r="4" stroke="${COLOURS[series]}" stroke-width="1.5" fill="${isHollow ? 'none' : COLOURS[series]}"/>`;
  const text = (content: string | number, at: string | number, y: number, anchor: string): string =>
    `<text x="${at}" y="${y}" text-anchor="${anchor}" dominant-baseline="middle">${content}</text>`;

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${RIGHT + 20} ${bottom + 50}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    ...legend.map(
      (name, series) => dot(LEFT + 105 * series, 20, series, false) + text(name, LEFT + 10 + 105 * series, 20, 'start'),
    ),
    text('hollow: clustered points', RIGHT, 20, 'end'),
    ...TICKS.map(
      (tick) =>
        `<path d="M${x(tick)} ${TOP - ROW / 2}V${bottom}" stroke="${tick === 1 ? 'black' : '#ddd'}"/>${text(tick, x(tick), bottom + 14, 'middle')}`,
    ),
    text('our time over the faster peer’s (left of 1 is faster)', (LEFT + RIGHT) / 2, bottom + 36, 'middle'),
    ...rows.map(
      ({ label, dots }, row) =>
        text(label, LEFT - 10, TOP + ROW * row, 'end') +
        dots
          .map(({ ratio, series, isHollow }) => dot(x(ratio), TOP + ROW * row + 4 * (series - 1), series, isHollow))
          .join(''),
    ),
    '</svg>\n',
  ].join('\n');
}
