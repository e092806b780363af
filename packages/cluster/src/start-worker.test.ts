import { once } from 'node:events';
import { mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { inflateSync } from 'node:zlib';
import { Queue } from 'bullmq';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CENTER, ROWS, VIEWS, WIDTH, sinogramOf, writeExchange, writeNpy } from '../../cli/test/scans.js';
import { scratchFolder } from '../../cli/test/support.js';
import { expectRejection, hdf5File } from '../../io/test/fixtures.js';
import { closedPort } from '../test/redis-server.js';
import { contentsOf, slicesIn, startRedis, until, writeStack } from '../test/support.js';
import { confine } from './files/root.js';
import { reconstructVolume, startWorker } from './index.js';
import { RedisAddress } from './queue/redis-address.js';
import { queueName } from './queue/slab-job.js';

const center = CENTER;

async function serve(redis: string, root: string) {
  const log: string[] = [];
  const worker = await startWorker({
    redis,
    root,
    threads: 1,
    onNote: (line) => log.push(line),
    onWarning: ({ message }) => log.push(message),
  });
  onTestFinished(() => worker.close());
  return log;
}

function openQueue(port: number) {
  const queue = new Queue(queueName(), { connection: { host: '127.0.0.1', port } });
  onTestFinished(() => queue.close());
  return queue;
}

/** /data, a virtual dataset of shape [1, 90, 64] on /data in sub/frames.h5. h5py wrote it, as h5wasm cannot. */
const virtualFile = inflateSync(
  Buffer.from(
    'eNrr9HBx4+WS4mIAAQ4OBhYGAQZk8B8KGCTQ+FCQAKUZoXQHlF7BBBNnBMtBtTMIQs1HVxcS5OoKUv0fDcDsMWCB0BwMo2AkAg9XxwAQHQHlw1' +
      'LpCSZUdSmJJYnI6dGDQnsZGdggZjHC+BYQmpkRJd1HQWkHtPyALs4MzAkgOUEFeQZIklZgEOdgEK+HyrMCUzhInomZiRGS3iE+ZWGGJX2IyUJQ' +
      'LojnXqyZjciJtAXBfv4uoBwNy4cKzKNpcxSMgqEK3J39fRiRClRYuZXIgFaQFZcm6acVJeamFutlmDLog8tZZiR5EGBC4iuACztUeRiIBGJ7UO' +
      'EmZfMLTaqCfzRORsEoGAWjYBSMglEwCkbBKBgFo2AUjAJqAwBhJztE',
    'base64',
  ),
);

it("gives the bytes and the warnings of a local run, with Paganin's filter on compressed counts", async () => {
  const [at, { url }] = [scratchFolder(), await startRedis()];
  const scan = await writeExchange(at('scan.h5'), ({ flats }) => (flats[5] = 100));
  const options = { paganin: 5, energy: 25, distance: 0.1, pixelSize: 1e-6, memory: 0.05, removeRings: true };
  const [here, there] = [vi.fn(), vi.fn()];
  await serve(url, at());
  await reconstructVolume(scan, at('here.zarr'), { ...options, onWarning: here });
  await reconstructVolume(scan, at('there.zarr'), { ...options, onWarning: there, redis: url });
  expect(contentsOf(at('there.zarr'))).toEqual(contentsOf(at('here.zarr')));
  expect([there.mock.calls, here.mock.calls.length]).toEqual([here.mock.calls, 1]);
});

it('says that it is waiting, queues only small descriptions, and withdraws them when it is stopped', async () => {
  const [at, { url, port }] = [scratchFolder(), await startRedis()];
  const [notes, controller, queue] = [[], new AbortController(), openQueue(port)];
  const options = { center, redis: url, signal: controller.signal, onNote: (line: string) => notes.push(line) };
  const run = reconstructVolume(writeStack(at('scan.npy'), 70), at('v.zarr'), options);
  await until(() => notes.some((line) => line.startsWith('waiting for a worker')));
  const jobs = await queue.getJobs();
  expect(jobs.map(({ data }) => data.rows).sort()).toEqual([
    [0, 32],
    [32, 64],
    [64, 70],
  ]);
  expect(JSON.stringify(jobs[0].data).length).toBeLessThan(200 + at().length);
  controller.abort();
  await expectRejection(run, 'aborted', /signal/);
  expect(await queue.getJobs()).toEqual([]);
});

describe("a worker's root", () => {
  it('keeps out paths that leave it by name, by .. or by a link, and those that only begin like it', () => {
    const at = scratchFolder();
    for (const name of ['root/in', 'root-2']) mkdirSync(at(name), { recursive: true });
    symlinkSync(at('root-2'), at('root/out'));
    symlinkSync(at('root'), at('alias'));
    const root = realpathSync(at('root'));
    expect(confine(root, at('alias/in/new/file'))).toBe(`${root}/in/new/file`);
    for (const path of [at('root-2/a'), `${root}/in/../../a`, `${root}/out`, `${root}/out/new/file`]) {
      expect(() => confine(root, path)).toThrow(/outside the worker's root/);
    }
  });

  it('holds for scans, flats, outputs, HDF5 links and virtual datasets', async () => {
    const [at, { url }] = [scratchFolder(), await startRedis()];
    for (const name of ['root', 'root/near', 'outside']) mkdirSync(at(name));
    const inside = writeStack(at('root/scan.npy'), 2);
    const outside = writeStack(at('outside/scan.npy'), 2);
    symlinkSync(outside, at('root/link.npy'));
    symlinkSync(at('outside'), at('root/door'));
    const data = await hdf5File({ '/data': { data: Float32Array.from(sinogramOf(0)), shape: [1, VIEWS, WIDTH] } });
    for (const folder of ['root', 'outside']) writeFileSync(at(`${folder}/frames.h5`), data);
    const linking = (file: string) => hdf5File({ '/data': { link: '/data', file } });
    writeFileSync(at('root/near.h5'), await linking('frames.h5'));
    writeFileSync(at('root/up.h5'), await linking('../outside/frames.h5'));
    writeFileSync(at('root/far.h5'), await linking(at('outside/frames.h5')));
    for (const [folder, target] of [
      ['root/near', 'root'],
      ['root', 'outside'],
    ]) {
      writeFileSync(at(`${folder}/virtual.h5`), virtualFile);
      symlinkSync(at(target), at(`${folder}/sub`));
    }
    const counts = await writeExchange(at('root/counts.h5'));
    writeNpy(at('outside/flats.npy'), Array(ROWS * WIDTH).fill(3e4), [ROWS, WIDTH]);
    await serve(url, at('root'));

    let outputs = 0;
    const submit = (scan: string, options = {}, output = at(`root/${outputs++}.zarr`)) =>
      reconstructVolume(scan, output, { center, redis: url, ...options });
    const hdf5 = { dataset: '/data', layout: 'sinograms' };
    await Promise.all([submit(inside), submit(at('root/near.h5'), hdf5), submit(at('root/near/virtual.h5'), hdf5)]);
    const refused = [
      submit(outside),
      submit(at('root/link.npy')),
      submit(counts, { flats: at('outside/flats.npy') }),
      ...['up', 'far', 'virtual'].map((name) => submit(at(`root/${name}.h5`), hdf5)),
      submit(inside, {}, at('root/door/v.zarr')),
    ];
    await Promise.all(
      refused.map((run) => expectRejection(run, 'bad-file', /kept failing: .*outside the worker's root/)),
    );
    expect(slicesIn(at('outside/v.zarr'))).toEqual([]);
  });

  it('holds when a folder of the output is a link, and for jobs that no submitter made', async () => {
    const [at, { url, port }] = [scratchFolder(), await startRedis()];
    for (const name of ['root', 'outside']) mkdirSync(at(name));
    const notes = [];
    const options = { center, redis: url, onNote: (line: string) => notes.push(line) };
    const run = reconstructVolume(writeStack(at('root/scan.npy'), 2), at('root/v.zarr'), options);
    await until(() => notes.some((line) => line.startsWith('waiting')));
    symlinkSync(at('outside'), at('root/v.zarr/0'));
    const queue = openQueue(port);
    const [{ data }] = await queue.getJobs();
    for (const change of [
      { output: `${at('root')}/../outside/v.zarr` },
      { run: 'other' },
      { rows: [0, 1e9] },
      { version: 2 },
    ]) {
      await queue.add('slab', { ...data, ...change });
    }
    const log = await serve(url, at('root'));
    await expectRejection(run, 'bad-file', /outside the worker's root/);
    const count = (pattern: RegExp) => log.filter((line) => pattern.test(line)).length;
    expect(
      [/outside\/v\.zarr failed: .*outside the worker's root/, /belongs to another run/, /not a slab/].map(count),
    ).toEqual([1, 1, 2]);
    expect(readdirSync(at('outside'))).toEqual([]);
  });
});

describe('a Redis that cannot be used', () => {
  const secret = 'p@ss/w0rd';
  const withPassword = (port: number, password = secret) =>
    `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`;

  async function expectRefusal(redis: string, message: RegExp) {
    const error = await startWorker({ redis, root: scratchFolder()() }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(/w0rd/);
  }

  it('is named with the cause, and never with its password', async () => {
    const port = await closedPort();
    await expectRefusal(withPassword(port), new RegExp(`cannot reach Redis at 127.0.0.1:${port}: connection refused`));
    const server = await startRedis('--requirepass', 'another');
    await expectRefusal(withPassword(server.port), /WRONGPASS.*OFFGRID_REDIS_PASSWORD/);
    await expectRefusal(server.url, /NOAUTH/);
    await expectRefusal(`${withPassword(server.port, 'another')}/99`, /DB index is out of range/);
    for (const url of [`redis://:${secret}@127.0.0.1:${port}`, `http://:w0rd@127.0.0.1:${port}`, 'w0rd']) {
      await expectRefusal(url, /the Redis URL must be/);
    }
    expect(inspect(new RedisAddress(withPassword(port)), { showHidden: true })).not.toMatch(/w0rd/);
  });

  it('is given up on when it accepts and then says nothing', async () => {
    const server = createServer((socket) => socket.resume().on('error', () => undefined)).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    await expectRefusal(withPassword(server.address().port), /no answer in 5 s/);
  });
});
