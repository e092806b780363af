// The readers are fuzzed in packages/io. Here it is what the commands make of whatever those let through.
import { writeFileSync } from 'node:fs';
import { OffgridError } from '@offgrid/core-wasm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks } from '../../core-wasm/test/support.js';
import { counting } from '../../io/test/fixtures.js';
import { fuzz } from '../../io/test/fuzz.js';
import { linesOf } from '../../io/test/mutate.js';
import { commands } from '../src/commands.js';
import type { Flags } from '../src/frame/command.js';
import { UsageError } from '../src/frame/usage-error.js';
import { writeNpy } from './scans.js';
import { offgrid, scratchFolder } from './support.js';

checkForLeaks();

const REFUSALS = ['bad-file', 'invalid-argument', 'too-large', 'not-converged', 'usage'];

/** Throws `bad-file` for any deliberate refusal, and fails on any other error. */
async function run(...args: string[]) {
  const { status, json, stdout } = await offgrid(...args, '--json');
  if (status === 0) return expect(stdout).not.toMatch(/NaN|undefined/);
  expect(REFUSALS, json.error.message).toContain(json.error.code);
  throw new OffgridError('bad-file', json.error.message);
}

const table = (header: string, row: (k: number) => number[]) =>
  Buffer.from([header, ...counting(12).map((k) => row(k).map((x) => x.toFixed(3))), ''].join('\n'));

describe('a damaged table gives a result or a refusal in offgrid', () => {
  const curve = table('time (d),mag,err', (k) => [k + Math.sin(k * k) / 3, 2 + Math.sin(k), 0.1]);
  const decay = table('t,y', (k) => [k, Math.exp(-k / 4)]);
  const samples = table('kx,ky,re,im', (k) => [3 * Math.sin(k), 3 * Math.cos(k * k), 1, 0]);
  const angles = table('view,theta (deg)', (k) => [k, 15 * k]);

  it.each([
    { name: 'periodogram', sample: curve, args: 'periodogram t.csv --min-period 2 --max-period 20 -o o.svg' },
    { name: 'fit', sample: decay, args: 'fit t.csv -o o.svg' },
    { name: 'image', sample: samples, args: 'image t.csv --size 3 -o o.npy' },
    { name: 'density', sample: decay, args: 'density t.csv --grid 9 -o o.svg' },
    { name: 'reconstruct --angles', sample: angles, args: 'reconstruct s.npy --angles t.csv --center 4 -o o.npy' },
  ])('$name', ({ sample, args }) => {
    const at = scratchFolder();
    writeNpy(at('s.npy'), counting(12 * 8), [12, 8]);
    const words = args.split(' ').map((word) => (word.includes('.') ? at(word) : word));
    return fuzz({
      samples: [sample],
      pieces: linesOf,
      words: [',', '\n', '"', '#', '-', ' ', '1e300', '1e-300', '(', '2024-01-02'],
      count: 120,
      stretch: 30,
      read(file) {
        writeFileSync(at('t.csv'), file);
        return run('info', at('t.csv'));
      },
      use: () => run(...words, '--threads', '1'),
    });
  });
});

it.each(commands)('every flag of offgrid $name parses any text, or says what it expects', async ({ load }) => {
  const { flags } = (await load()).command as { flags: Flags };
  const piece = fc.constantFrom(...'0 1 -1 0.5 1e999 NaN auto inclusive constructor x : , / ( ['.split(' '), ' ', '');
  const leavesOf = (value: unknown): unknown[] =>
    typeof value === 'object' && value ? Object.values(value).flatMap(leavesOf) : [value];
  const property = fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
    for (const [name, flag] of Object.entries(flags)) {
      try {
        if ('parse' in flag) expect(leavesOf(flag.parse(pieces.join(''))).some(Number.isNaN), name).toBe(false);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
