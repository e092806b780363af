// Every command, given files whose own names, and the names inside them, would mean something to a browser, a
// spreadsheet or a terminal.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { encodeNpy } from '@offgrid/io';
import { evenAngles, sheppLoganSinogram } from '@offgrid/tomography';
import { describe, expect, it } from 'vitest';
import { counting, hdf5File } from '../../io/test/fixtures.js';
import { gdsii, rectangle } from '../../io/test/write-gdsii.js';
import { commands } from '../src/commands.js';
import { offgrid, scratchFolder } from './support.js';

const names = ['<b>x</b>', '=1+1', '@a&amp;]]><!--', 'x\x1b[2J\x9b2J\u202ey'];

interface Use {
  command: string;
  extension: string;
  file(name: string): string | Uint8Array | Promise<Uint8Array>;
  flags?: (name: string) => string[];
  /** The extensions of what it is to write. Without any, it only prints. */
  outputs?: string[];
}

/** The name heads each column, and is the first one's unit. */
const tableOf = (row: (k: number) => number[]) => (name: string) =>
  [row(0).map((_, i) => (i ? `${name}${i}` : `${name} (${name})`)), ...counting(60).map(row)].join('\n');
const curve = tableOf((k) => [k + Math.sin(k * k) / 3, 2 + Math.sin(k)]);
const decay = tableOf((k) => [k, Math.exp(-k / 9)]);
const network = (name: string) =>
  [`! ${name}`, '# GHz S RI R 50', ...counting(30).map((f) => `${f} ${1 / (1 + f * f)} ${-f / (1 + f * f)}`)].join(
    '\n',
  );
const layout = (name: string) => gdsii({ [name]: [rectangle(0, 0, 900, 500)] });
const sinogram = sheppLoganSinogram(16, { angles: evenAngles(24) });
const scan = (name: string) =>
  hdf5File({
    [`/${name}/data`]: { data: sinogram.data, shape: [24, 1, 16] },
    [`/${name}/theta`]: { data: evenAngles(24), attributes: { units: name } },
  });
const columns = (list: string) => () => ['--columns', list];

const uses: Use[] = [
  { command: 'periodogram', extension: 'csv', file: curve, flags: columns('1,2'), outputs: ['svg', 'csv'] },
  { command: 'fit', extension: 'csv', file: decay, flags: columns('1,2'), outputs: ['svg', 'json'] },
  { command: 'fit', extension: 's1p', file: network, outputs: ['svg', 'json'] },
  {
    command: 'image',
    extension: 'csv',
    file: tableOf((k) => [3 * Math.sin(k), 3 * Math.cos(k * k), 1, 0]),
    flags: () => ['--columns', '1,2,3,4', '--size', '4'],
    outputs: ['npy'],
  },
  ...['1', '1,2'].map((list) => ({
    command: 'density',
    extension: 'csv',
    file: curve,
    flags: columns(list),
    outputs: ['svg', 'csv', 'json'],
  })),
  { command: 'mask', extension: 'gds', file: layout },
  {
    command: 'mask',
    extension: 'gds',
    file: layout,
    flags: (name) => ['--cell', name, '--layer', '1/0', '--modes', '8'],
    outputs: ['png'],
  },
  { command: 'reconstruct', extension: 'h5', file: scan, outputs: ['npy'] },
  { command: 'spect', extension: 'npy', file: () => encodeNpy(sinogram), outputs: ['npy'] },
  ...Object.entries({ csv: curve, s1p: network, gds: layout, h5: scan }).map(([extension, file]) => ({
    command: 'info',
    extension,
    file,
  })),
];

function expectPrintable({ stdout, stderr }: { stdout: string; stderr: string }) {
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
}

const checks: Record<string, (text: string, name: string) => void> = {
  svg(text, name) {
    const content = text.replace(
      /<\/?(svg|g|rect|path|line|circle|text|image|clipPath|defs)( [\w:-]+="[^"<&]*")*\/?>/g,
      '',
    );
    expect(content.replace(/&#\d+;|\n/g, '')).not.toMatch(/[<>&\p{Cc}]/u);
    const shown = content.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
    // A slash makes a folder of what comes before it.
    if (!/\p{Cc}/u.test(name)) expect(shown).toContain(name.split('/').at(-1));
  },
  csv(text) {
    const formulas = text.split(/[,\n]/).filter((cell) => /^"?[=+@\t\r-]/.test(cell) && Number.isNaN(Number(cell)));
    expect(formulas).toEqual([]);
  },
  json: (text) => expect(JSON.parse(text)).toHaveProperty('version'),
};

describe.each(names.map((name) => [JSON.stringify(name).replace(/[^ -~]/g, '?'), name]))('the name %s', (_, name) => {
  it.each(uses)('stays text in offgrid $command on a .$extension file', async (use) => {
    const at = scratchFolder();
    const input = at(`${name}.${use.extension}`);
    mkdirSync(dirname(input), { recursive: true });
    writeFileSync(input, await use.file(name));
    for (const extension of use.outputs ?? ['']) {
      const output = at(`${name}-out.${extension}`);
      const args = [use.command, input, ...(use.flags?.(name) ?? []), ...(extension ? ['-o', output] : [])];
      if (use.command !== 'info') args.push('--threads', '1');
      for (const format of [[], ['--json']]) {
        const result = await offgrid(...args, ...format);
        expect(result.status, result.stderr).toBe(0);
        expectPrintable(result);
      }
      checks[extension]?.(readFileSync(output, 'utf8'), name);
    }
  });

  it.each(commands)('stays text when offgrid $name fails over it', async (command) => {
    const absent = scratchFolder()(name);
    for (const args of [[absent], [absent, '-o', `${absent}.npy`], [absent, `--${name}`], [absent, '--json']]) {
      const result = await offgrid(command.name, ...args);
      expect(result.status).toBeGreaterThan(0);
      expectPrintable(result);
    }
  });
});

it('tries every command that reads a file', () => {
  const untried = commands.filter(({ name }) => !uses.some(({ command }) => command === name));
  expect(untried.map(({ name }) => name)).toEqual(['worker', 'demo']);
});
