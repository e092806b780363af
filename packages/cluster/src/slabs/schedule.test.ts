import fc from 'fast-check';
import { expect, it } from 'vitest';
import { eachRow } from '../rows.js';
import { batchesOf, scheduleFor } from './schedule.js';

const scanOf = (detectors: number, rowsPerBlock = 1) => ({
  ...{ views: detectors, flats: 0, darks: 0, detectors, rowsPerBlock },
  stored: { shape: [], type: 'uint16', compression: rowsPerBlock > 1 ? 'gzip' : undefined },
});
const workloads = fc.record({
  scan: fc.tuple(fc.integer({ min: 16, max: 4096 }), fc.constantFrom(1, 16, 2000)).map((pair) => scanOf(...pair)),
  rows: fc.tuple(fc.nat(50), fc.integer({ min: 1, max: 3000 })).map(([from, count]) => [from, from + count]),
  size: fc.constant(16),
  bytesPerNumber: fc.constant(4),
  phaseReach: fc.option(fc.integer({ min: 8, max: 200 }), { nil: undefined }),
  isSlowMethod: fc.boolean(),
  threads: fc.integer({ min: 1, max: 128 }),
  memory: fc.option(fc.integer({ min: 1, max: 10_000 }), { nil: undefined }),
});

it('covers each row once, within the threads and the memory that were given', () => {
  const holds = (workload) => {
    const { batchRows, makers, readers } = scheduleFor(workload);
    expect(batchesOf(workload.rows, batchRows).flatMap(eachRow).join()).toBe(eachRow(workload.rows).join());
    expect(makers <= workload.threads && readers >= 0).toBe(true);
    const rowMegabytes = (4 * workload.scan.detectors ** 2) / 2 ** 20;
    const held = Math.max(1, makers + readers) * batchRows * rowMegabytes;
    expect(held).toBeLessThanOrEqual(Math.max(workload.memory ?? Infinity, rowMegabytes));
  };
  fc.assert(fc.property(workloads, holds), { seed: 1, numRuns: 300 });
});

it("cuts the rows for Paganin's filter in the same way for any count of threads", () => {
  const holds = (workload) =>
    scheduleFor({ ...workload, phaseReach: 9 }).batchRows ===
    scheduleFor({ ...workload, phaseReach: 9, threads: 1 }).batchRows;
  fc.assert(fc.property(workloads, holds), { seed: 2 });
});

it('holds no more of a long scan than of a short one', () => {
  const [short, long] = [200, 2000].map((count) =>
    scheduleFor({
      scan: scanOf(2048),
      rows: [0, count],
      size: 2048,
      bytesPerNumber: 4,
      isSlowMethod: false,
      threads: 1,
    }),
  );
  expect([short, long]).toEqual(Array(2).fill({ batchRows: 4, makers: 1, readers: 1, readsAhead: true }));
});
