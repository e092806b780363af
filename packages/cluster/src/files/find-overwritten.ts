import { statSync } from 'node:fs';

/** The first of `outputs` that is one of the inputs, under any name. */
export function findOverwritten(outputs: Iterable<string>, inputs: Iterable<string>): string | undefined {
  const taken = new Set(Array.from(inputs, inodeOf));
  taken.delete(undefined);
  return [...outputs].find((path) => taken.has(inodeOf(path)));
}

function inodeOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    // What cannot be reached cannot be overwritten, and its reader will say why.
    return undefined;
  }
}
