import type { Report } from '../frame/command.js';

export interface FitChoices {
  readonly terms: number | undefined;
  readonly tolerance: number | undefined;
  readonly onProgress: (fraction: number) => void;
}

export interface Outcome extends Report {
  plot(name: string): string;
}

/** Rows of cells as lines with their columns aligned. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('   ')
      .trimEnd(),
  );
}

export function scientific(value: number, digits: number): string {
  return value.toExponential(digits - 1).replace('+', '');
}

/** A label with its unit, if there is one. */
export function withUnit(label: string, unit: string): string {
  return unit ? `${label} (${unit})` : label;
}
