export { counted } from '@offgrid/core-wasm/internal';

/** A number to so many significant digits, with no trailing zeros. */
export function rounded(value: number, digits: number = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** The time since a reading of `performance.now()`, in seconds. */
export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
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
