/** A number to so many significant digits, with no trailing zeros. */
export function rounded(value: number, digits: number = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** "1 view", "2 views". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The time since a reading of `performance.now()`, in seconds. */
export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
