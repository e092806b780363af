import { badFile } from '../bad-file.js';
import type { Layout } from './layout.js';
import type { Sections } from './sections.js';
import { numbersOf, type Statement } from './statements.js';

/** A frequency and its values, as the file has them. */
export interface FrequencyRecord {
  readonly line: number;
  readonly numbers: number[];
  readonly comments: string[];
}

const NOISE_WIDTH = 5;

export function gatherRecords(sections: Sections, layout: Layout): Record<'network' | 'noise', FrequencyRecord[]> {
  const { network } = sections;
  const mayHoldNoise = layout.version === 1 && layout.ports === 2;
  const [records, stop] = gather(network, 1 + 2 * layout.entries, `a ${layout.ports}-port file`, mayHoldNoise);
  const [noise] = gather([...network.slice(stop), ...sections.noise], NOISE_WIDTH, 'noise data', false);
  return { network: records, noise };
}

/** Gives the records, and the index of the statement at which the noise data of version 1 start. */
function gather(
  statements: readonly Statement[],
  width: number,
  what: string,
  mayHoldNoise: boolean,
): [FrequencyRecord[], number] {
  const records: FrequencyRecord[] = [];
  const miscounted = ({ line }: FrequencyRecord, count: number): Error =>
    badFile(
      `line ${line}: this frequency has ${count - 1} numbers, but ${what} needs ${width - 1}; ` +
        'the file is cut short or damaged, or has another count of ports',
    );
  for (const [at, statement] of statements.entries()) {
    const numbers = numbersOf(statement);
    let last = records.at(-1);
    if (numbers.length > 0 && (!last || last.numbers.length === width)) {
      // Nothing marks the noise data but a frequency that does not rise.
      if (mayHoldNoise && last && numbers.length === NOISE_WIDTH && numbers[0] <= last.numbers[0]) return [records, at];
      records.push((last = { line: statement.line, numbers: [], comments: [] }));
    }
    if (!last) continue;
    const count = last.numbers.length + numbers.length;
    if (count > width) throw miscounted(last, last.numbers.length || count);
    for (const value of numbers) last.numbers.push(value);
    if (statement.comment) last.comments.push(statement.comment);
  }
  const last = records.at(-1);
  if (last && last.numbers.length < width) throw miscounted(last, last.numbers.length);
  return [records, statements.length];
}
