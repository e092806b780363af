import { fitAt, phaseOf } from '@offgrid/cli/internal';
import type { LightCurveKind } from './kind.js';

/** The points with their phases and the fitted curve, under the table's own names. */
export function foldedCsv({ curve, fold }: LightCurveKind['result']): string[] {
  const { times, values, errors, columns } = curve;
  const names = columns.map(({ name }, index) => csvCell(name || ['time', 'value', 'error'][index]));
  const rows = Array.from(times, (time, j) => {
    const phase = phaseOf(time, fold);
    return [time, values[j], ...(errors ? [errors[j]] : []), phase, fitAt(fold.fit, phase)];
  });
  return [[...names, 'phase', 'fit'], ...rows].map((cells) => `${cells.join()}\n`);
}

/** A spreadsheet would run a cell that starts as a formula does, even in quotes. */
function csvCell(text: string): string {
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
