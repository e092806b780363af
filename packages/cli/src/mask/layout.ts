import { gunzipSync } from 'node:zlib';
import { invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { readGdsii, type Layout } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import type { Report } from '../frame/command.js';
import type { Terminal } from '../frame/terminal.js';

const LARGEST_UNPACKED = 2 ** 31 - 1;
/** The text lists no more cells. The JSON lists them all. */
const MOST_LISTED = 50;

/** Foundries and design kits often ship layouts gzipped. */
export function readLayout(bytes: Uint8Array): Layout {
  return readGdsii(bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes) : bytes);
}

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LARGEST_UNPACKED });
  } catch (cause) {
    throw badFile('the gzipped file is truncated or damaged, or unpacks to over 2 GB; try gunzip on it', cause);
  }
}

/** The cells, top ones first, with the shapes that each holds on each layer; or only one cell. */
export function describeLayout(
  { name, unit, cells, topCells, layers }: Layout,
  terminal: Terminal,
  only?: string,
): Report {
  const defined = new Set(cells.map((cell) => cell.name));
  if (only !== undefined && !defined.has(only)) {
    throw invalidArgument(`the layout has no cell ${quote(only)}; leave out --cell to list its cells`);
  }
  const missing = [...new Set(cells.flatMap(({ references }) => references.filter((cell) => !defined.has(cell))))];
  for (const cell of missing.slice(0, 10)) terminal.warn(`the cell ${quote(cell)} is referred to but missing`);

  const tops = new Set(topCells);
  const listed = cells
    .filter((cell) => only === undefined || cell.name === only)
    .sort((a, b) => Number(tops.has(b.name)) - Number(tops.has(a.name)));
  const lines = listed.slice(0, MOST_LISTED).flatMap((cell) => {
    const shapes = Object.entries(cell.shapes).map(([layer, count]) => `${layer} (${count})`);
    const placed = cell.references.slice(0, 6).join(', ') + (cell.references.length > 6 ? ', …' : '');
    return [
      `cell ${cell.name}${tops.has(cell.name) ? ' (top)' : ''}`,
      ...(shapes.length > 0 ? [`  shapes  ${shapes.join(', ')}`] : []),
      ...(placed ? [`  places  ${placed}`] : []),
    ];
  });
  if (listed.length > MOST_LISTED) lines.push(`and ${listed.length - MOST_LISTED} more cells; --json lists them all`);
  return {
    json: {
      kind: 'layout',
      format: 'GDSII',
      library: name,
      unit,
      cells: listed,
      topCells,
      layers,
      missingCells: missing,
    },
    lines: [`GDSII library ${name}, in units of ${unit} µm`, ...lines, `layers ${layers.join(', ') || 'none'}`],
  };
}
