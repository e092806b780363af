import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectFailure, relativeError, seededRandom } from '../../../core-wasm/test/support.js';
import { amplifier, version2 } from '../../test/touchstone-files.js';
import { readTouchstone } from '../index.js';
import { isTouchstone } from './read-touchstone.js';

const realParts = (text: string) => [...readTouchstone(text).values.data].filter((_, i) => i % 2 === 0);

describe('readTouchstone', () => {
  it('reads two ports by columns, with their noise block', () => {
    const { noise, ...file } = readTouchstone(amplifier);
    expect(file).toMatchObject({ version: 1, ports: 2, parameter: 'S', comments: ['An amplifier', 'options'] });
    expect([...file.frequencies, ...file.reference]).toEqual([1e8, 2e8, 75, 75]);
    expect(realParts(amplifier).slice(0, 4)).toEqual([11, 12, 21, 22]);
    expect(noise && [...noise.frequencies, ...noise.minimumFigure, ...noise.resistance]).toEqual([
      1e8, 1.5e8, 0.7, 2.7, 30, 15,
    ]);
    expect(noise?.optimumReflection.data[1]).toBeCloseTo(0.5, 15);
  });

  it('reads version 2, with a reference over several lines and half a matrix', () => {
    const file = readTouchstone(version2);
    expect([...file.reference]).toEqual([50, 75, 0.01]);
    expect(file.modes).toEqual(['D1,2', 'C1,2', 'S3']);
    expect(realParts(version2)).toEqual([11, 21, 31, 21, 22, 32, 31, 32, 33]);
    expect(realParts(version2.replace('Lower', 'upper'))).toEqual([11, 21, 22, 21, 31, 32, 22, 32, 33]);
  });

  it('follows the order of two ports in version 2, and takes its noise resistance in ohms', () => {
    const text = (order: string) =>
      `[version] 2.1\n# RI\n[number of ports] 2\n[two-port data order] ${order}\n[network data]\n` +
      '1 1 0 2 0 3 0 4 0\n[noise data]\n4 0.7 0.6 69 19\n[end]';
    expect(realParts(text('12_21'))).toEqual([1, 2, 3, 4]);
    expect(realParts(text('21_12'))).toEqual([1, 3, 2, 4]);
    expect(readTouchstone(text('12_21')).noise?.resistance[0]).toBe(19);
  });

  it('undoes the normalisation of version 1', () => {
    const expected = { Z: [10, 10, 10, 10], Y: [0.1, 0.1, 0.1, 0.1], H: [10, 1, 1, 0.1], G: [0.1, 1, 1, 10] };
    for (const [parameter, values] of Object.entries(expected)) {
      expect(relativeError(realParts(`# ${parameter} RI R 10\n1 1 0 1 0 1 0 1 0`), values)).toBeLessThan(1e-15);
    }
  });

  it("takes the ports' impedances from a field solver's comments", () => {
    const record = (f: number) => `${f} 1 0 2 0 3 0 4 0\n! Gamma ! 0 1 0 2\n! Port Impedance${f}0.5 -1\n!   60 2\n\n`;
    const { portImpedances } = readTouchstone(`!Data is not renormalized\n# GHZ S MA\n${record(4)}${record(5)}`);
    expect(portImpedances).toMatchObject({ shape: [2, 2], data: Float64Array.of(40.5, -1, 60, 2, 50.5, -1, 60, 2) });
  });

  it('takes the defaults, decimal commas, Fortran exponents and -inf decibels', () => {
    expect(readTouchstone('#\n2 1 0')).toMatchObject({
      frequencies: Float64Array.of(2e9),
      reference: Float64Array.of(50),
    });
    expect(realParts('# db\r0 -inf 0\r0,5 2.0D+01 0\r\x1a')).toEqual([0, 10]);
  });

  it('reads back any ports, unit and format', () => {
    const units = { Hz: 1, kHz: 1e3, MHZ: 1e6, ghz: 1e9 };
    const choices = [fc.constantFrom(...Object.entries(units)), fc.constantFrom('RI', 'MA', 'dB')] as const;
    const property = fc.property(fc.integer({ min: 1, max: 9 }), ...choices, (ports, [unit, hertz], format) => {
      const random = seededRandom(ports);
      const expected = Array.from({ length: 6 * ports ** 2 }, () => random() - 0.5);
      let text = `# R 50 ${format} ${unit}`;
      for (let entry = 0; entry < 3 * ports ** 2; entry++) {
        const [k, row, column] = [Math.floor(entry / ports ** 2), Math.floor(entry / ports) % ports, entry % ports];
        const [re, im] = expected.slice(2 * (ports === 2 ? 4 * k + 2 * column + row : entry));
        const [size, angle] = [Math.hypot(re, im), (Math.atan2(im, re) * 180) / Math.PI];
        text += row + column === 0 ? `\n${k} ` : ports > 2 && column % 4 === 0 ? '\n\t' : ' ';
        text += format === 'RI' ? `${re} ${im}` : `${format === 'MA' ? size : 20 * Math.log10(size)} ${angle}`;
      }
      const file = readTouchstone(Buffer.from(`\ufeff${text}`, ports % 2 ? 'utf16le' : 'utf8'));
      expect(file.values.shape).toEqual([3, ports, ports]);
      expect([...file.frequencies]).toEqual([0, hertz, 2 * hertz]);
      expect(relativeError(file.values.data, expected)).toBeLessThan(1e-14);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    ['1 2 3', /line 1.*before the option line/],
    ['# GHz S XY\n1 2 3', /line 1.*"XY"/],
    ['# RI\n1 2 x', /line 2: "x" is not a number/],
    ['# RI\n1 1 0 2 0 3 0 4 0\n2 1 0 2 0', /line 3: this frequency has 4 numbers.*needs 8/],
    ['# RI R 0\n1 2 3', /above 0/],
    ['# RI\n-1 2 3', /line 2: the frequency is -1/],
    ['# RI\n1 1e999 3', /line 2.*infinite/],
    ['# RI\n! nothing', /no data/],
    [version2.replace('Frequencies] 1', 'Frequencies] 2'), /is 2, but the file holds 1/],
    [version2.replace('  0.01\n', ''), /lists 2 resistances, but there are 3/],
    [version2.replace('Ports] 3', 'Ports] 999999999'), /999999999-port file needs/],
    [version2.replace('2.0', '3.0'), /\[Version\] is "3.0"/],
  ])('names the fault in bad file %#', (text, message) =>
    expectFailure(() => readTouchstone(text), 'bad-file', message),
  );

  it("tells an option line from a table's comment", () => {
    const texts = [amplifier, version2, '# s\n1\n', '# t y\n1 2', '# Hz dB\n1 2', 't,y\n1,2'];
    expect(texts.map((text) => isTouchstone(Buffer.from(text)))).toEqual([true, true, false, false, false, false]);
  });

  const measured = new URL('../../../../../shared/data/Agilent_E5071B.s4p', import.meta.url);
  it.skipIf(!existsSync(measured))("reads a network analyser's file (needs ../shared/data)", () => {
    const { values, reference, frequencies } = readTouchstone(readFileSync(measured));
    expect([values.shape, reference[3], frequencies[0]]).toEqual([[205, 4, 4], 75, 5e8]);
    expect(20 * Math.log10(Math.hypot(values.data[8], values.data[9]))).toBeCloseTo(-52.52684, 10);
  });
});
