import { OffgridError } from '@offgrid/core-wasm';
import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { Cell, Library } from './library.js';

/** Real layouts have a few dozen levels. The limit keeps every walk within the stack. */
const DEEPEST = 500;

/** Throws if references form a cycle, or nest too deeply. */
export function checkHierarchy({ cells }: Library): void {
  const heights = new Map<Cell, number>();
  const trail: Cell[] = [];
  const heightOf = (cell: Cell): number => {
    let height = heights.get(cell);
    if (height === undefined) {
      if (trail.includes(cell)) throw cycleError([...trail.slice(trail.indexOf(cell)), cell]);
      height = 0;
      trail.push(cell);
      for (const reference of trail.length > DEEPEST ? [] : cell.references) {
        const child = cells.get(reference.cell);
        if (child) height = Math.max(height, 1 + heightOf(child));
      }
      trail.pop();
      heights.set(cell, height);
    }
    if (trail.length + height >= DEEPEST) {
      const top = quote((trail[0] ?? cell).name);
      throw new OffgridError('too-large', `the cell ${top} nests references past the limit of ${DEEPEST} levels`);
    }
    return height;
  };
  for (const cell of cells.values()) heightOf(cell);
}

/** The cell and every cell below it that the file defines. */
export function cellsBelow({ cells }: Library, top: Cell): Set<Cell> {
  const reached = new Set([top]);
  for (const { references } of reached) {
    for (const reference of references) reached.add(cells.get(reference.cell) ?? top);
  }
  return reached;
}

/** Names for a message: the first few, and how many more there are. */
export function listNames(names: readonly string[], separator: string = ', '): string {
  const shown = names.slice(0, 12).join(separator);
  return names.length > 12 ? `${shown} and ${names.length - 12} more` : shown;
}

function cycleError(cycle: Cell[]): Error {
  const names = listNames(
    cycle.map(({ name }) => quote(name)),
    ' → ',
  );
  return badFile(`the references form a cycle: ${names}; a cell cannot contain itself`);
}
