import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { DType, NDArray } from '@offgrid/core-wasm';
import { readInput } from '@offgrid/core-wasm/internal';

const server = fileURLToPath(new URL('../peers/serve.py', import.meta.url));

/** An array on its way between the two processes. */
interface Parcel {
  file: string;
  shape: readonly number[];
  dtype: DType;
}

/** A Python process that stays up, so that its runs and ours can alternate. */
export class Peer {
  readonly #folder = mkdtempSync(join(tmpdir(), 'offgrid-bench-'));
  readonly #process: ChildProcessByStdio<Writable, Readable, null>;
  readonly #replies: AsyncIterator<string>;
  #parcels = 0;

  constructor(python: string, module: string) {
    // Settings that pin an old BLAS kernel would slow the peers, and idle OpenMP threads that spin would slow us.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_'));
    const env = { ...Object.fromEntries(inherited), OPENBLAS_NUM_THREADS: '1', GOMP_SPINCOUNT: '10000' };
    this.#process = spawn(python, [server, module, this.#folder], { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.#replies = createInterface(this.#process.stdout)[Symbol.asyncIterator]();
  }

  async call<Result>(name: string, args: Record<string, unknown> = {}): Promise<Result> {
    this.#process.stdin.write(`${JSON.stringify({ name, args }, (_, value) => this.#pack(value))}\n`);
    const reply = await this.#replies.next();
    if (reply.done) throw new Error(`the peer stopped in ${name}; its own message is above`);
    return JSON.parse(reply.value, (_, value) => (value?.file && value.dtype ? unpack(value) : value));
  }

  stop(): void {
    this.#process.stdin.end();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #pack(value: unknown): unknown {
    if (!ArrayBuffer.isView(value) && !ArrayBuffer.isView((value as NDArray | null)?.data)) return value;
    const { data, shape, dtype } = readInput(value, 'an argument');
    const file = join(this.#folder, `sent-${this.#parcels++}`);
    writeFileSync(file, data);
    return { file, shape, dtype } satisfies Parcel;
  }
}

function unpack({ file, shape, dtype }: Parcel): NDArray {
  const { buffer } = new Uint8Array(readFileSync(file));
  rmSync(file);
  const data = dtype === 'float32' || dtype === 'complex64' ? new Float32Array(buffer) : new Float64Array(buffer);
  return { data, shape, dtype };
}
