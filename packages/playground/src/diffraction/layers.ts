import type { LayoutCell } from '@offgrid/io';

/** The layers of a cell and of all that it places, in order, and the one on which they define the most shapes. */
export function layersBelow(cells: readonly LayoutCell[], top: string): { layers: string[]; fullest: string } {
  const byName = new Map(cells.map((cell) => [cell.name, cell]));
  const counts = new Map<string, number>();
  const reached = new Set([top]);
  for (const name of reached) {
    const { shapes = {}, references = [] } = byName.get(name) ?? {};
    for (const [layer, count] of Object.entries(shapes)) counts.set(layer, count + (counts.get(layer) ?? 0));
    for (const placed of references) reached.add(placed);
  }
  const layers = [...counts.keys()].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const [[fullest] = ['']] = [...counts].sort(([, a], [, b]) => b - a);
  return { layers, fullest };
}
