const collator = new Intl.Collator('en', { numeric: true });

/** Sorts names so that `view_2` comes before `view_10`. */
export function inNaturalOrder(names: Iterable<string>): string[] {
  return [...names].sort(collator.compare);
}
