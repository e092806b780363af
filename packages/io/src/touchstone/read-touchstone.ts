import type { NDArray } from '@offgrid/core-wasm';
import { checkOptions, readInteger } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { decodeText } from '../table/decode-text.js';
import { readPortImpedances, readReference } from './impedances.js';
import { countAfter, findLayout } from './layout.js';
import { readMatrices, toComplex } from './matrices.js';
import { isOptionLine } from './option-line.js';
import { gatherRecords, type FrequencyRecord } from './records.js';
import { keywordOf, splitSections, type Keyword, type Sections } from './sections.js';
import { splitStatements, wordsOf } from './statements.js';

export interface TouchstoneOptions {
  /** For version 1, whose file name gives it: 4 for `.s4p`. Default: counted from the first frequency's data. */
  ports?: number;
}

export interface TouchstoneNoise {
  /** In hertz. */
  readonly frequencies: Float64Array;
  /** The least noise figure, in decibels. */
  readonly minimumFigure: Float64Array;
  /** The source's reflection coefficient that gives it. */
  readonly optimumReflection: NDArray<'complex128'>;
  /** The effective noise resistance, in ohms. */
  readonly resistance: Float64Array;
}

export interface Touchstone {
  readonly version: 1 | 2;
  readonly ports: number;
  readonly parameter: 'S' | 'Y' | 'Z' | 'H' | 'G';
  /** In hertz, in the file's order. */
  readonly frequencies: Float64Array;
  /** `[frequencies, ports, ports]`, with S₂₁ at `[k, 1, 0]`. Impedances are in ohms and admittances in siemens. */
  readonly values: NDArray<'complex128'>;
  /** The reference resistance of each port, in ohms. */
  readonly reference: Float64Array;
  /** `[frequencies, ports]`, from a field solver's comments. Data that it did not renormalise refer to these. */
  readonly portImpedances?: NDArray<'complex128'>;
  /** What each row and column stands for, such as `D1,2`, if the data are mixed-mode. */
  readonly modes?: readonly string[];
  readonly noise?: TouchstoneNoise;
  /** Those before the data. */
  readonly comments: readonly string[];
}

/**
 * Reads the network parameters in a Touchstone file of version 1 or 2.
 *
 * @example
 * const { frequencies, values } = readTouchstone(await readFile('filter.s2p'));
 */
export function readTouchstone(
  file: Uint8Array | ArrayBuffer | ByteSource | string,
  options: TouchstoneOptions = {},
): Touchstone {
  checkOptions(options, ['ports'], 'readTouchstone');
  const givenPorts = options.ports === undefined ? undefined : readInteger(options.ports, 'ports');
  const sections = splitSections(splitStatements(decodeText(file)));
  const layout = findLayout(sections, givenPorts);
  const { version, ports } = layout;
  const { network, noise } = gatherRecords(sections, layout);
  requireCount(sections, 'Number of Frequencies', network.length);
  requireCount(sections, 'Number of Noise Frequencies', noise.length);
  const reference = readReference(sections, ports);
  return {
    version,
    ports,
    parameter: sections.options.parameter,
    frequencies: readFrequencies(network, sections),
    values: readMatrices(network, layout, sections.options, reference),
    reference,
    portImpedances: readPortImpedances(network, ports),
    modes: readModes(sections, ports),
    noise: noise.length > 0 ? readNoise(noise, sections, version === 1 ? reference[0] : 1) : undefined,
    comments: sections.comments,
  };
}

/** Whether a text file begins as a Touchstone file does. */
export function isTouchstone(bytes: Uint8Array): boolean {
  const first = splitStatements(decodeText(bytes.subarray(0, 2 ** 20))).find(({ text }) => text !== '');
  return first !== undefined && (keywordOf(first) === 'Version' || isOptionLine(first));
}

function requireCount(sections: Sections, keyword: Keyword, count: number): void {
  const stated = countAfter(sections, keyword) ?? count;
  if (stated !== count) throw badFile(`[${keyword}] is ${stated}, but the file holds ${count}; is it cut short?`);
}

function readFrequencies(records: readonly FrequencyRecord[], { options }: Sections): Float64Array {
  return Float64Array.from(records, ({ line, numbers: [frequency] }) => {
    const hertz = frequency * options.hertzPerUnit;
    if (hertz >= 0 && hertz < Infinity) return hertz;
    throw badFile(`line ${line}: the frequency is ${frequency}; it must be finite and at least 0`);
  });
}

function readModes({ keywords }: Sections, ports: number): string[] | undefined {
  const found = keywords.get('Mixed-Mode Order');
  const modes = found && wordsOf(found.text.toUpperCase());
  if (!modes || modes.length === ports) return modes;
  throw badFile(`line ${found.line}: [Mixed-Mode Order] lists ${modes.length} modes, but there are ${ports} ports`);
}

function readNoise(records: readonly FrequencyRecord[], sections: Sections, ohmsPerUnit: number): TouchstoneNoise {
  const infinite = records.find(({ numbers }) => !numbers.every(Number.isFinite));
  if (infinite) throw badFile(`line ${infinite.line}: a noise parameter is infinite`);
  // The option line's format does not apply here.
  const data = Float64Array.from(records.flatMap(({ numbers }) => toComplex(numbers[2], numbers[3], 'MA')));
  return {
    frequencies: readFrequencies(records, sections),
    minimumFigure: Float64Array.from(records, ({ numbers }) => numbers[1]),
    optimumReflection: { data, shape: [records.length], dtype: 'complex128' },
    resistance: Float64Array.from(records, ({ numbers }) => numbers[4] * ohmsPerUnit),
  };
}
