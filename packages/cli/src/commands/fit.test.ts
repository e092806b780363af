import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { gaussianNoise } from '../../../rational/test/fits.js';
import { offgrid, scratchFolder } from '../../test/support.js';

function saved(name: string, content: string) {
  const path = scratchFolder()(name);
  writeFileSync(path, content);
  return path;
}

function tableOf(header: string, timeAt: (k: number) => number, valueAt: (t: number) => number, noise = 0) {
  const rows = Array.from(gaussianNoise(200, noise, 1), (error, k) => `${timeAt(k)},${valueAt(timeAt(k)) + error}`);
  return saved('table.csv', [header, ...rows].join('\n'));
}

/** S₁₁ = 1 / (1 + if), with f in gigahertz. */
const lowPass = `# GHz S RI R 50\n${Array.from({ length: 30 }, (_, f) => `${f} ${1 / (1 + f * f)} ${-f / (1 + f * f)}`).join('\n')}`;
const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));
const decay = (t: number) => 3 * Math.exp(-0.5 * t) + Math.exp(-4 * t);

describe('offgrid fit', () => {
  it('finds decays on uneven times, and plots them with the names as text', async () => {
    const plot = scratchFolder()('fit.svg');
    const table = tableOf('time (ms),<b>&', (k) => (k / 60) ** 2, decay, 1e-5);
    const { json } = await offgrid('fit', table, '--json', '-o', plot);
    expect(json).toMatchObject({
      model: 'decays',
      terms: 2,
      rates: near([0.5, 4], 3),
      amplitudes: near([3, 1], 3),
      timeUnit: 'ms',
    });
    expect(json.error).toBeCloseTo(1e-5, 5);
    expect(readFileSync(plot, 'utf8')).toMatch(/&#60;b&#62;&#38;.*residuals/s);
    expect((await offgrid('fit', table)).stdout).toMatch(/2 decays fitted to 200 points.*\nrate \(1\/ms\)/);
  });

  it('suggests a baseline, and fits one', async () => {
    const table = tableOf(
      't,y',
      (k) => k / 10,
      (t) => 2 + decay(t),
      1e-3,
    );
    expect((await offgrid('fit', table)).stderr).toMatch(/--baseline/);
    expect((await offgrid('fit', table, '--baseline', '--json')).json).toMatchObject({
      terms: 2,
      baseline: expect.closeTo(2, 2),
    });
  });

  it.each([3, 25, 40])('turns to oscillations for a ring-down at %d cycles a unit', async (frequency) => {
    const ringDown = (t: number) => 2 * Math.exp(-1.5 * (t - 1)) * Math.cos(2 * Math.PI * frequency * (t - 1) + 0.4);
    const { json } = await offgrid(
      'fit',
      tableOf('t,y', (k) => 1 + k / 100, ringDown, 1e-4),
      '--json',
    );
    expect(json).toMatchObject({ model: 'oscillations', terms: 2, origin: 1, frequencies: near([frequency], 3) });
    expect([...json.rates, ...json.amplitudes, ...json.phases]).toEqual(near([1.5, 2, 0.4], 3));
  });

  it.each(['filter.S1P', 'export.txt'])('fits the Touchstone file %s, and saves the model', async (name) => {
    const model = scratchFolder()('model.json');
    const { json } = await offgrid('fit', saved(name, lowPass), '--json', '-o', model);
    expect(json).toMatchObject({ terms: 1, ports: 1, reference: [50] });
    expect([json.poles[0][0], json.residues[0][0][0][0]].map((value) => value / (2e9 * Math.PI))).toEqual(
      near([-1, 1], 8),
    );
    expect(JSON.parse(readFileSync(model, 'utf8'))).toMatchObject({ version: 1, poles: json.poles });
  });

  it('warns of a poor fit to a network', async () => {
    const cable = Array.from({ length: 40 }, (_, f) => `${f} 1 ${-30 * f}`).join('\n');
    const { stderr } = await offgrid('fit', saved('cable.s1p', `# GHz S MA\n${cable}`), '--terms', '2');
    expect(stderr).toMatch(/% of the data; try more --terms/);
  });

  it.each([
    ['a.s2p', lowPass, [], 1, /a\.s2p: line \d+.*2-port/],
    ['a.s1p', lowPass, ['--baseline'], 2, /--baseline applies to a table/],
    ['a.s1p', lowPass, ['--terms', '40'], 1, /at most 29/],
    ['a.s1p', lowPass, ['--terms', '2', '--tolerance', '0.1'], 2, /give one/],
    ['a.csv', 't,y\n0,3\n1,2\n5,1\n', ['--terms', '2'], 1, /at most 1/],
    ['a.csv', 't,y\n0,3\n1,2\n5,1\n', ['--model', 'oscillations'], 1, /evenly spaced/],
  ])('explains failure %#', async (name, content, flags, status, message) => {
    expect(await offgrid('fit', saved(name, content), ...flags)).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });

  const folder = fileURLToPath(new URL('../../../../../shared/data/', import.meta.url));
  it.skipIf(!existsSync(folder))(
    'chooses the terms of the public files by itself (needs ../shared/data)',
    async () => {
      const { json } = await offgrid('fit', `${folder}Lanczos3.dat`, '--columns', '2,1', '--json');
      expect(json.rates).toEqual(near([0.95498101505, 2.9515951832, 4.9863565084], 8));
      for (const [name, poles, error] of [
        ['ring slot.s2p', 4, 2.4e-5],
        ['Agilent_E5071B.s4p', 57, 1.5e-3],
      ] as const) {
        const fit = (await offgrid('fit', folder + name, '--json')).json;
        expect(fit.terms).toBeLessThanOrEqual(poles);
        expect(fit.error).toBeLessThan(error);
      }
    },
    60_000,
  );
});
