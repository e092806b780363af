import type { NDArray } from '@offgrid/core-wasm';
import { badFile } from '../bad-file.js';
import type { FrequencyRecord } from './records.js';
import type { Sections } from './sections.js';
import { numbersOf, toNumber, wordsOf } from './statements.js';

export function readReference({ keywords, options }: Sections, ports: number): Float64Array {
  const keyword = keywords.get('Reference');
  const given = keyword ? numbersOf(keyword) : options.resistances;
  const where = keyword ? `line ${keyword.line}: [Reference]` : "the option line's R";
  if (given.length !== ports && (keyword || given.length !== 1)) {
    throw badFile(`${where} lists ${given.length} resistances, but there are ${ports} ports; give one for each`);
  }
  const bad = given.find((value) => !(value > 0 && value < Infinity));
  if (bad !== undefined) throw badFile(`${where} is ${bad}; a reference resistance must be above 0`);
  return Float64Array.from({ length: ports }, (_, port) => given[port % given.length]);
}

/** Field solvers such as HFSS put each frequency's port impedances in a comment after its data. */
export function readPortImpedances(
  records: readonly FrequencyRecord[],
  ports: number,
): NDArray<'complex128'> | undefined {
  const data = new Float64Array(2 * records.length * ports);
  for (const [at, { comments }] of records.entries()) {
    const numbers = numbersAfterTitle(comments);
    // A terminal solution lists the whole matrix.
    const step = numbers.length === 2 * ports ? 2 : 2 * (ports + 1);
    if (numbers.length !== 2 * ports && numbers.length !== 2 * ports ** 2) return undefined;
    for (let port = 0; port < ports; port++)
      data.set(numbers.slice(step * port, step * port + 2), 2 * (at * ports + port));
  }
  return { data, shape: [records.length, ports], dtype: 'complex128' };
}

function numbersAfterTitle(comments: readonly string[]): number[] {
  const title = /^port impedance[\s!]*/i;
  const start = comments.findIndex((comment) => title.test(comment));
  if (start < 0) return [];
  const rows = comments.slice(start).map((text, at) => wordsOf(at ? text : text.replace(title, '')).map(toNumber));
  const end = rows.findIndex((row) => !row.every(Number.isFinite));
  return (end < 0 ? rows : rows.slice(0, end)).flat();
}
