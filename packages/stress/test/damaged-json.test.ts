// The formats of our own. Those of others are in packages/io/test/damaged-files.test.ts.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { reconstructVolume } from '@offgrid/cluster';
import { GaussianMixture } from '@offgrid/mixture';
import { PeriodicRational, complex } from '@offgrid/rational';
import { describe, expect, it } from 'vitest';
import { writeNpy } from '../../cli/test/scans.js';
import { scratchFolder } from '../../cli/test/support.js';
import { RedisAddress } from '../../cluster/src/queue/redis-address.js';
import { readSlabJob } from '../../cluster/src/queue/slab-job.js';
import { contentsOf } from '../../cluster/test/support.js';
import { checkForLeaks } from '../../core-wasm/test/support.js';
import { counting } from '../../io/test/fixtures.js';
import { fuzz } from '../../io/test/fuzz.js';

checkForLeaks();

const fileOf = (value: unknown) => Buffer.from(JSON.stringify(value));

/** Text that the caller could not have parsed stands in as itself. */
function parsed(file: Buffer): unknown {
  try {
    return JSON.parse(file.toString());
  } catch {
    return file.toString();
  }
}

describe('damaged JSON is read or refused, in memory that its length explains, when it is', () => {
  it('a PeriodicRational', () => {
    const parts = { constant: 1, residues: complex([1, -2], [0.5, 3]), exponents: complex([0.1, 2], [0, -1]) };
    return fuzz({
      samples: [fileOf(new PeriodicRational(parts))],
      isJson: true,
      count: 2000,
      read(file) {
        const f = PeriodicRational.fromJSON(parsed(file));
        expect(fileOf(PeriodicRational.fromJSON(parsed(fileOf(f))))).toEqual(fileOf(f));
        expect(f.evaluate([0.3]).some(Number.isNaN)).toBe(false);
      },
    });
  });

  it('a GaussianMixture', () => {
    const means = { data: Float64Array.of(0, 1, -1, 2), shape: [2, 2], dtype: 'float64' } as const;
    const matrices = { data: Float64Array.of(2, 1, 1, 2, 1, 0, 0, 3), shape: [2, 2, 2], dtype: 'float64' } as const;
    const mixtures = [0.5, [1, 2], [[1, 2]], matrices].map(
      (covariances) => new GaussianMixture({ weights: [1, -0.5], means, covariances }),
    );
    return fuzz({
      samples: mixtures.map(fileOf),
      isJson: true,
      count: 800,
      read(file) {
        const f = GaussianMixture.fromJSON(parsed(file));
        expect(fileOf(GaussianMixture.fromJSON(parsed(fileOf(f))))).toEqual(fileOf(f));
        expect(f.evaluate([Array(f.dimension).fill(0.3)]).some(Number.isNaN)).toBe(false);
      },
    });
  });

  it.each([
    { kind: 'an OME-Zarr', output: 'out.zarr', manifest: 'out.zarr/offgrid.json', folder: 'out.zarr' },
    { kind: 'a TIFF series', output: 'out/%d.tif', manifest: 'out/.%d.tif.0-2.json', folder: 'out' },
  ])('the manifest of $kind', async ({ output, manifest, folder }) => {
    const at = scratchFolder();
    mkdirSync(at('out'));
    const scan = writeNpy(at('scan.npy'), counting(2 * 12 * 8), [2, 12, 8]);
    const options = { center: 4, angles: { from: 0, to: Math.PI }, threads: 1, onWarning() {} };
    const run = () => reconstructVolume(scan, at(output), options);
    await run();
    const whole = contentsOf(at(folder));
    const sound = readFileSync(at(manifest));
    await fuzz({
      samples: [sound],
      isJson: true,
      count: 300,
      async read(file) {
        writeFileSync(at(manifest), file);
        try {
          await run();
        } catch (error) {
          writeFileSync(at(manifest), sound);
          throw error;
        } finally {
          // Whether it is refused, resumed or made again, no slice is lost or changed.
          expect(contentsOf(at(folder))).toEqual(whole);
        }
      },
    });
  });

  it("a worker's job", () =>
    fuzz({
      samples: [fileOf({ version: 1, output: '/a.zarr', part: [0, 70], run: 'f0', rows: [32, 64], readsAhead: true })],
      isJson: true,
      count: 1000,
      alsoRefuses: /not a slab/,
      read(file) {
        const { output, part, run, rows, readsAhead } = readSlabJob(parsed(file));
        expect([output, run, readsAhead].map((value) => typeof value)).toEqual(['string', 'string', 'boolean']);
        expect(part[0] <= rows[0] && rows[0] < rows[1] && rows[1] <= part[1]).toBe(true);
      },
    }));
});

// Nothing connects: the address is only read.
it('a damaged Redis URL is read or refused without being quoted', () =>
  fuzz({
    samples: ['redis://me:s3cret@localhost:7000/2', 'rediss://:s3cret@[::1]'].map((text) => Buffer.from(text)),
    words: [...':@/%?#[] '],
    count: 1000,
    alsoRefuses: /^the Redis URL must be (?!.*s3cret)/,
    read(file) {
      const { port, db } = new RedisAddress(file.toString()).clientOptions();
      expect([port, db].every(Number.isSafeInteger)).toBe(true);
    },
  }));
