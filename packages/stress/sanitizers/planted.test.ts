import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { describe, expect, it } from 'vitest';
import { runtime } from '../../core-wasm/src/runtime.js';
import { findings } from './instrumented.js';

/** Runs a function of planted.c, and gives what the sanitizers found. */
function plant(name: string, ...args: number[]) {
  try {
    (runtime().exports[`planted_${name}`] as (...args: number[]) => void)(...args);
  } catch (error) {
    expect(error).toBeInstanceOf(WebAssembly.RuntimeError);
  }
  return findings.splice(0).join();
}

describe('AddressSanitizer', () => {
  it.each([1, 7, 8, 9, 63, 64, 65])('allows exactly %i bytes to be written, and 64 more to be read', (length) => {
    using scope = new Scope();
    const [, { byteOffset }] = [0, 1, 2].map(() => scope.allocate(Uint8Array, length));
    for (let at = -64; at < length + 200; at++) {
      expect(plant('write_byte', byteOffset, at) === '', `write at ${at}`).toBe(at >= 0 && at < length);
      expect(plant('read_byte', byteOffset, at) === '', `read at ${at}`).toBe(at >= 0 && at < length + 64);
    }
  });

  it('catches a vector that straddles the end, a sum in place and a memset', () => {
    using scope = new Scope();
    const { byteOffset } = scope.allocate(Float64Array, 7);
    expect(plant('write_vector', byteOffset, 5)).toBe('');
    expect(plant('write_vector', byteOffset, 6)).toBe(
      'AddressSanitizer: write of 16 bytes at byte 48 of an array of 56 bytes, in planted_write_vector',
    );
    expect(plant('add_in_place', byteOffset, 7)).toMatch(/write of 8 bytes/);
    expect(plant('clear', byteOffset, 56)).toBe('');
    expect(plant('clear', byteOffset, 57)).toMatch(/write of 57 bytes/);
  });

  it('catches freed memory, null, the stack and globals', () => {
    using scope = new Scope();
    const array = scope.allocate(Uint8Array, 10);
    scope.free(array);
    expect(plant('read_byte', array.byteOffset, 0)).toMatch(/freed memory/);
    expect(plant('read_byte', 8, 0)).toMatch(/near null/);
    for (const [name, ...length] of [['write_stack'], ['write_global'], ['write_variable_stack', 5]] as const) {
      expect(plant(name, ...length, 4)).toBe('');
      expect(plant(name, ...length, 5)).toMatch(/write of 4 bytes beside a variable/);
    }
  });

  it('stops a real kernel that is given too short an array', () => {
    using scope = new Scope();
    const data = scope.allocate(Uint8Array, 100);
    expect(() => kernels.double.clearBytes({ data, bytes: 101, chunk: 1000 }, 1)).toThrow(/AddressSanitizer: write/);
    expect(findings.splice(0)).toHaveLength(1);
  });

  it('sees, when an array is freed, a write past it by code that is not instrumented', () => {
    using scope = new Scope();
    const array = scope.allocate(Float64Array, 3);
    new Float64Array(array.buffer, array.byteOffset, 4)[3] = 0;
    scope.free(array);
    expect(findings.splice(0).join()).toMatch(/bytes past an array were overwritten/);
  });
});

describe('UBSan', () => {
  it('catches a signed overflow, a wide shift and a float out of range, with their lines', () => {
    expect(plant('sum', 2 ** 31 - 2, 1) + plant('shift', 1, 31) + plant('cast', 4e9)).toBe('');
    expect(plant('sum', 2 ** 31 - 1, 1)).toMatch(/UBSan: signed overflow in a sum at .*planted.c:\d+/);
    expect(plant('shift', 1, 32)).toMatch(/UBSan: shift/);
    expect(plant('cast', NaN)).toMatch(/UBSan: float outside/);
  });

  it('catches a misaligned load', () => {
    using scope = new Scope();
    expect(plant('add_in_place', scope.allocate(Float64Array, 3).byteOffset + 1, 0)).toMatch(/misaligned/);
  });
});
