/** The ways out that the libraries and commands give, and the same for someone who has only the page's controls. */
const waysOut: [RegExp, string][] = [
  [/give --columns .* from column .*/, 'choose the columns'],
  [/give --columns \S+ to weigh/, 'set Errors to “none” to weigh'],
  [/--columns names (.*) twice; give/, '$1 is chosen twice; choose'],
  [/--columns picks others/, 'check the choice'],
  [/--min-period/g, 'the shortest period'],
  [/--max-period/g, 'the longest period'],
  [/with the decimal option \(--decimal\)/, 'under “How the file is read”'],
  [/multiply by Math\.PI.*/, 'set their unit under “How the file is read”'],
  [/use findCenter/, 'let the page find it'],
  [/give the layout "transposed"/, 'set the axes under “How the file is read”'],
  [/name the dataset to read/, 'name the dataset under “How the file is read”'],
  [/give the angles yourself/, 'set the angles under “How the file is read”'],
];

export function inPageTerms(message: string): string {
  return waysOut.reduce((text, [pattern, wayOut]) => text.replace(pattern, wayOut), message);
}
