import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { Keyword, Sections } from './sections.js';
import { numbersOf, wordsOf } from './statements.js';

/** How each frequency's numbers fill a matrix. */
export interface Layout {
  readonly version: 1 | 2;
  readonly ports: number;
  readonly order: 'rows' | 'columns' | 'lower' | 'upper';
  /** The complex numbers that the file holds for each frequency. */
  readonly entries: number;
}

export function findLayout(sections: Sections, givenPorts: number | undefined): Layout {
  if (!sections.keywords.has('Version')) {
    const ports = countPorts(sections, givenPorts);
    // Two ports alone are listed as 11, 21, 12, 22.
    return { version: 1, ports, order: ports === 2 ? 'columns' : 'rows', entries: ports ** 2 };
  }
  choiceAfter(sections, 'Version', ['2.0', '2.1', '2']);
  const ports = countAfter(sections, 'Number of Ports');
  if (ports === undefined) throw badFile('there is no [Number of Ports] keyword');
  const format = choiceAfter(sections, 'Matrix Format', ['full', 'lower', 'upper']) ?? 'full';
  if (format !== 'full') return { version: 2, ports, order: format, entries: (ports * (ports + 1)) / 2 };
  const pair = ports === 2 ? choiceAfter(sections, 'Two-Port Data Order', ['12_21', '21_12']) : '12_21';
  if (!pair) throw badFile('a two-port file needs [Two-Port Data Order] 12_21 or 21_12, to tell 12 from 21');
  return { version: 2, ports, order: pair === '21_12' ? 'columns' : 'rows', entries: ports ** 2 };
}

/** The places in the row-major matrix that each entry of the file fills. */
export function placesOf({ ports, order }: Layout): number[][] {
  const places: number[][] = [];
  for (let row = 0; row < ports; row++) {
    for (let column = order === 'upper' ? row : 0; column < (order === 'lower' ? row + 1 : ports); column++) {
      const [own, mirror] = [row * ports + column, column * ports + row];
      places.push(order === 'rows' ? [own] : order === 'columns' ? [mirror] : [own, mirror]);
    }
  }
  return places;
}

export function countAfter({ keywords }: Sections, keyword: Keyword): number | undefined {
  const found = keywords.get(keyword);
  if (!found || /^\s*0*[1-9]\d{0,8}$/.test(found.text)) return found && Number(found.text);
  throw badFile(`line ${found.line}: [${keyword}] must be a whole number above 0, but is ${quote(found.text)}`);
}

function choiceAfter<const T>({ keywords }: Sections, keyword: Keyword, choices: readonly T[]): T | undefined {
  const found = keywords.get(keyword);
  if (!found) return undefined;
  const choice = choices.find((known) => known === found.text.trim().toLowerCase());
  if (choice) return choice;
  throw badFile(`line ${found.line}: [${keyword}] is ${quote(found.text)}; use ${choices.join(' or ')}`);
}

/** Values come in pairs, so only a line that starts with a frequency holds an odd count of numbers. */
function countPorts({ network }: Sections, given: number | undefined): number {
  let count = numbersOf(network[0]).length;
  for (let at = 1; at < network.length && wordsOf(network[at].text).length % 2 === 0; at++) {
    count += numbersOf(network[at]).length;
  }
  const ports = Math.sqrt((count - 1) / 2);
  const isWhole = Number.isInteger(ports) && ports > 0;
  // Three lines of a one-port file would otherwise pass for one frequency of two ports.
  if (isWhole && given !== undefined && given !== ports) {
    throw badFile(
      `line ${network[0].line}: these are ${ports}-port data, not ${given}-port; name the file .s${ports}p`,
    );
  }
  if (given !== undefined || isWhole) return given ?? ports;
  throw badFile(
    `line ${network[0].line}: the first frequency has ${count - 1} numbers, which fits no count of ports; ` +
      'one port needs 2, two need 8, three need 18',
  );
}
