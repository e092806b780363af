import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkForLeaks, expectFailure, randomArray, relativeError } from '../../test/support.js';
import { fft, memoryInUse } from '../index.js';
import { heapBuffer } from './heap.js';
import { Scope } from './scope.js';

checkForLeaks();

describe('Scope', () => {
  it('never hands out the same bytes twice, and gives all of them back', () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(3000), fc.nat(40), fc.boolean()), { maxLength: 60, size: 'max' }),
        (steps) => {
          using scope = new Scope();
          const start = scope.allocate(Uint8Array, 0).byteOffset;
          const live: Uint8Array[] = [];
          for (const [length, victim, frees] of steps) {
            if (frees && victim < live.length) scope.free(live.splice(victim, 1)[0]);
            live.push(scope.allocate(Uint8Array, length));
          }
          live.sort((a, b) => a.byteOffset - b.byteOffset);
          live
            .slice(1)
            .forEach((array, i) =>
              expect(array.byteOffset).toBeGreaterThanOrEqual(live[i].byteOffset + live[i].length + 64),
            );
          scope.dispose();
          // Only a heap whose gaps all merged again has room for this at its start.
          expect(scope.allocate(Uint8Array, 1e6).byteOffset).toBe(start);
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });

  it('frees on a throw, and frees at once what a failed build allocated', () => {
    using outer = new Scope();
    const fail = (scope: Scope) => {
      scope.reals('double', 1000);
      throw new Error('stop');
    };
    expect(() => outer.keep(fail)).toThrow('stop');
    expect(() => {
      using scope = new Scope();
      fail(scope);
    }).toThrow('stop');
    expect(memoryInUse()).toBe(0);
  });

  it('keeps views and results whole while the memory grows', () => {
    using scope = new Scope();
    const view = scope.copy(Float64Array, [1, 2, 3]);
    const result = fft([1, 2]);
    const size = heapBuffer().byteLength;
    scope.allocate(Uint8Array, size).fill(255);
    expect(heapBuffer().byteLength).toBeGreaterThan(size);
    view[0] = 7;
    expect([...new Float64Array(heapBuffer(), view.byteOffset, 3)]).toEqual([7, 2, 3]);
    expect([...result.data].map((value) => value + 0)).toEqual([3, 0, -1, 0]);
  });

  it('computes above 3 GB, and refuses what no longer fits', () => {
    const arrays = [[300, 200], [100_003], [77]].map((shape) => randomArray(shape));
    const expected = arrays.map((a) => fft(a));
    using scope = new Scope();
    scope.allocate(Float64Array, 4e8);
    arrays.forEach((a, i) => expect(relativeError(fft(a).data, expected[i].data)).toBe(0));
    expectFailure(() => scope.allocate(Float64Array, 2e8), 'too-large', /needs 1.6 GB.*3.2 GB is taken/);
  });
});
