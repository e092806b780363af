// One seeded mutator for every format. It knows a file as pieces (records, lines) that hold numbers.
import { seededRandom } from '../../core-wasm/test/support.js';
import { changeValue } from './mutate-json.js';

/** What the mutator knows of a format. */
export interface Grammar {
  /** Cuts a file into the pieces that may be dropped, repeated or swapped. Without it, nothing changes its place. */
  pieces?(file: Buffer): Buffer[];
  /** Words that mean something. With them, numbers are also looked for as text. */
  words?: readonly string[];
  /** Whether most faults are to change a value of JSON. */
  isJson?: boolean;
}

export const linesOf = (file: Buffer) =>
  file
    .toString('latin1')
    .split(/(?<=\n)/)
    .map((line) => Buffer.from(line, 'latin1'));

const NUMERALS =
  '0 -1 1 2 0.5 -0 255 65536 1e6 2147483648 4294967296 9007199254740993 1e30 1e999 1e-999 NaN -inf 1,5 0x10';
const NUMERAL = /[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi;

/** Copies of a file with one to four faults each. A piece or a word is repeated up to `stretch` times. */
export function* mutantsOf(original: Uint8Array, grammar: Grammar, seed: number, stretch: number) {
  const { pieces, words, isJson } = grammar;
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random() * count);
  const pick = <T>(list: readonly T[]) => list[below(list.length)];
  const splice = (file: Buffer, at: number, length: number, text: string) =>
    Buffer.concat([file.subarray(0, at), Buffer.from(text, 'latin1'), file.subarray(at + length)]);
  const repeats = () => (below(8) ? 2 + below(3) : stretch);

  // Runs of zeros are mostly padding, and are spared.
  const busy = [...original.keys()].filter((at) => original[at] || original[at - 1] || original[at - 3]);
  const place = (file: Buffer) => Math.min(pick(busy), Math.max(0, file.length - 1));

  const changeByte = (file: Buffer) => {
    const at = place(file);
    file[at] = pick([0, 255, below(256), file[at] ^ (1 << below(8))]);
    return file;
  };
  /** Gives a count, a length or an offset a value at which arithmetic goes wrong, or that of another field. */
  const changeField = (file: Buffer) => {
    const [width, order] = [pick([2, 4, 4]), pick(['LE', 'BE'])];
    const [at, other] = [place(file), place(file)].map((start) => start - (start % 2));
    if (Math.max(at, other) + width > file.length) return file;
    const [old, borrowed] = [at, other].map((start) => file[`readUInt${order}`](start, width));
    const limit = 256 ** width;
    const edges = [0, 1, limit - 1, limit / 2, limit / 2 - 1, 2 ** below(8 * width), file.length, at];
    file[`writeUInt${order}`]((pick([...edges, borrowed, old + 1, old - 1, 2 * old]) + limit) % limit, at, width);
    return file;
  };
  const cutShort = (file: Buffer) => file.subarray(0, place(file));
  const movePieces = (file: Buffer) => {
    const list = pieces?.(file) ?? [];
    if (list.length === 0) return file;
    const at = below(list.length);
    const run = Buffer.concat(list.slice(at, at + pick([1, 1, 1 + below(8)])));
    const count = Math.min(repeats(), Math.ceil((20 * stretch) / run.length));
    const edit = pick(['drop', 'repeat', 'replace', 'insert']);
    if (edit === 'drop') list.splice(at, 1);
    else if (edit === 'repeat') list.splice(at, 0, Buffer.alloc(run.length * count, run));
    else list.splice(below(list.length), edit === 'replace' ? 1 : 0, run);
    return Buffer.concat(list);
  };
  const changeNumeral = (file: Buffer) => {
    const found = pick([...file.toString('latin1', 0, 4096).matchAll(NUMERAL)]);
    return found ? splice(file, found.index, found[0].length, pick(pick([NUMERALS.split(' '), words ?? []]))) : file;
  };
  const insertWords = (file: Buffer) => {
    const phrase = Array.from({ length: pick([1, 1, 2, 3]) }, () => pick(words ?? [])).join('');
    return splice(file, place(file), pick([0, 0, below(9)]), phrase.repeat(pick([1, repeats()])));
  };
  const changeJson = (file: Buffer) => Buffer.from(changeValue(file.toString(), pick, repeats()));

  const faults = [changeByte, changeByte, changeField, cutShort];
  if (pieces) faults.push(movePieces, movePieces, movePieces);
  faults.push(...(words ? [changeNumeral, changeNumeral, insertWords, insertWords] : [changeField, changeField]));
  if (isJson) faults.push(...Array(3 * faults.length).fill(changeJson));
  for (;;) {
    let file: Buffer = Buffer.from(original);
    for (let count = pick([1, 1, 1, 2, 2, 4]); count > 0; count--) file = pick(faults)(file);
    yield file;
  }
}
