import { GRID, type Burgers } from './kind.js';

export function valuesCsv({ frames }: Burgers['result']): string[] {
  const rows = frames.flatMap(({ time, onGrid }) => Array.from(onGrid, (u, j) => `${time},${j / GRID},${u}\n`));
  return ['time,x,u\n', rows.join('')];
}

export function polesCsv({ frames }: Burgers['result']): string[] {
  const rows = frames.flatMap(({ time, poles }) =>
    poles.map(({ x, depth, residue }) => `${[time, x, depth, residue]}\n`),
  );
  return ['time,re_x,im_x,re_residue,im_residue\n', rows.join('')];
}
