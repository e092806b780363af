import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { closedPort } from '../../../cluster/test/redis-server.js';
import { contentsOf, filesIn, slicesIn, startRedis, until, writeStack } from '../../../cluster/test/support.js';
import { useProcesses } from '../../test/processes.js';
import { CENTER, VIEWS, WIDTH } from '../../test/scans.js';
import { offgrid } from '../../test/support.js';

const start = useProcesses();
const root = mkdtempSync(join(tmpdir(), 'offgrid-'));
const scan = join(root, 'scan.npy');
const ROWS = 96;
// An iterative method, so that a small scan lasts long enough to be killed.
const flags = ['--center', `${CENTER}`, '--method', 'cgls', '--iterations', '3'];
const expected = {};
/** The system then refuses the rest of any file after its first few kilobytes, as a full disk would. */
const withoutRoom = { through: ['sh', '-c', 'ulimit -f 8 && exec "$@"', 'sh'] };

let outputs = 0;
function outputOf(kind: 'zarr' | 'series') {
  const folder = join(root, `${outputs++}.${kind}`);
  if (kind === 'series') mkdirSync(folder);
  const args = ['reconstruct', scan, '-o', kind === 'zarr' ? folder : join(folder, '%03d.tif'), ...flags];
  return {
    folder,
    args,
    expectWhole: () => expect(contentsOf(folder)).toEqual(expected[kind]),
    /** What has its final name is right, and a Zarr has no metadata yet. */
    expectUnfinished() {
      const named = Object.entries(contentsOf(folder)).filter(([name]) => !name.endsWith('.partial'));
      expect(expected[kind]).toMatchObject(Object.fromEntries(named));
      expect(slicesIn(folder).length).toBeLessThan(ROWS);
      expect(filesIn(folder).filter((name) => /\.z(array|attrs|group)$/.test(name))).toEqual([]);
    },
  };
}

/** Freezes a process at a moment when one slab is done and another is partly written. */
async function freezeInSlab(running, folder: string) {
  const isInSlab = () => slicesIn(folder).length > 0 && filesIn(folder).some((name) => name.endsWith('.partial'));
  for (;;) {
    await until(isInSlab);
    running.kill('SIGSTOP');
    await setTimeout(30);
    if (isInSlab()) return;
    running.kill('SIGCONT');
  }
}

const startWorker = (url: string, ...more) =>
  start(['worker', '--redis', url, '--root', root, '--threads', 1, ...more]);

async function expectSuccess({ ended }) {
  const result = await ended;
  expect(result.status, result.stderr).toBe(0);
  return result;
}

beforeAll(async () => {
  writeStack(scan, ROWS);
  for (const kind of ['zarr', 'series'] as const) {
    const { folder, args } = outputOf(kind);
    expect((await offgrid(...args, '--threads', '1')).status).toBe(0);
    expect(slicesIn(folder)).toHaveLength(ROWS);
    expected[kind] = contentsOf(folder);
  }
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

describe('a local run', () => {
  it('gives the same bytes on three threads, and loads neither BullMQ nor ioredis', async () => {
    const { args, expectWhole } = outputOf('zarr');
    const { stderr } = await expectSuccess(start([...args, '--threads', 3], { env: { NODE_DEBUG: 'esm' } }));
    expect([/commander/.test(stderr), /node_modules.(bullmq|ioredis)/.test(stderr)]).toEqual([true, false]);
    expectWhole();
  });

  it('gives the same bytes after it is interrupted, and then killed', async () => {
    const { folder, args, expectWhole, expectUnfinished } = outputOf('series');
    const first = start([...args, '--threads', 2]);
    await freezeInSlab(first, folder);
    first.kill('SIGINT');
    expect(await first.kill('SIGCONT')).toMatchObject({
      signal: 'SIGINT',
      stderr: expect.stringMatching(/again to resume\n$/),
    });
    expectUnfinished();
    expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);

    const second = start([...args, '--threads', 1]);
    await freezeInSlab(second, folder);
    await second.kill('SIGKILL');
    expectUnfinished();
    const reused = slicesIn(folder).length;
    expect(JSON.parse((await expectSuccess(start([...args, '--json']))).stdout)).toMatchObject({ reused });
    expectWhole();
  });

  it('leaves nothing of a single file when it is interrupted', async () => {
    const { folder } = outputOf('series');
    const run = start(['reconstruct', scan, '-o', join(folder, 'v.tif'), '--center', CENTER, '--method', 'tv']);
    await until(() => filesIn(folder).length > 0);
    expect([(await run.kill('SIGTERM')).signal, readdirSync(folder)]).toEqual(['SIGTERM', []]);
  });

  it('gives the same bytes after the system has refused its writes', async () => {
    const { args, expectWhole, expectUnfinished } = outputOf('zarr');
    expect(await start(args, withoutRoom).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/offgrid: rows .* failed: cannot write .*: file too large\n$/),
    });
    expectUnfinished();
    await expectSuccess(start(args));
    expectWhole();
  });
});

describe('a run on workers', () => {
  it('gives the same bytes from two of them, and shows the password nowhere', async () => {
    const { port, url } = await startRedis('--requirepass', 'hunter2');
    const withPassword = `redis://:hunter2@127.0.0.1:${port}`;
    const workers = [
      startWorker(withPassword, '--json'),
      start(['worker', '--redis', url, '--root', root, '--json'], { env: { OFFGRID_REDIS_PASSWORD: 'hunter2' } }),
    ];
    await until(() => workers.every(({ printed }) => printed.stderr.includes('serving')));
    const { folder, args, expectWhole } = outputOf('series');
    const submitted = await expectSuccess(start([...args, '--redis', withPassword, '--json']));
    expectWhole();
    expect(submitted.stderr).not.toMatch(/waiting/);

    const stopped = await Promise.all(workers.map(({ kill }) => kill('SIGTERM')));
    const made = stopped.map(({ stdout }) => JSON.parse(stdout).made);
    expect([stopped.map(({ status }) => status), made[0] + made[1], made.includes(0)]).toEqual([[0, 0], 32, false]);
    const manifest = readFileSync(join(folder, `.%03d.tif.0-${ROWS}.json`), 'utf8');
    expect(JSON.stringify([submitted, stopped, manifest])).not.toMatch(/hunter2/);
  });

  it('gives the same bytes when one is killed in the middle of a slab', async () => {
    const { url } = await startRedis();
    const { folder, args, expectWhole, expectUnfinished } = outputOf('zarr');
    const submitter = start([...args, '--redis', url]);
    await until(() => submitter.printed.stderr.includes('waiting for a worker'));
    const doomed = startWorker(url, '--stalled-after', 2);
    await freezeInSlab(doomed, folder);
    await doomed.kill('SIGKILL');
    expectUnfinished();
    startWorker(url, '--stalled-after', 2);
    await expectSuccess(submitter);
    expectWhole();
  });

  it('gives the same bytes when the submitter is killed', async () => {
    const { url } = await startRedis();
    const { folder, args, expectWhole, expectUnfinished } = outputOf('zarr');
    const [worker, submitter] = [startWorker(url, '--json'), start([...args, '--redis', url])];
    await freezeInSlab(worker, folder);
    await submitter.kill('SIGKILL');
    expectUnfinished();
    const again = start([...args, '--redis', url]);
    await until(() => again.printed.stderr.includes('queued'));
    worker.kill('SIGCONT');
    await expectSuccess(again);
    expectWhole();
    expect(JSON.parse((await worker.kill('SIGINT')).stdout)).toMatchObject({ made: 32, failed: 0 });
  });

  it('gives the same bytes when Redis restarts and has forgotten every job', async () => {
    const redis = await startRedis();
    const { folder, args, expectWhole, expectUnfinished } = outputOf('series');
    const [worker, submitter] = [startWorker(redis.url), start([...args, '--redis', redis.url])];
    await freezeInSlab(worker, folder);
    await redis.kill();
    expectUnfinished();
    worker.kill('SIGCONT');
    await until(() => [worker, submitter].every(({ printed }) => printed.stderr.includes('lost Redis')));
    await redis.start();
    await expectSuccess(submitter);
    expectWhole();
    await redis.kill();
    expect((await worker.kill('SIGTERM')).status).toBe(0);
  });

  it("gives the same bytes after the system has refused a worker's writes", async () => {
    const { url } = await startRedis();
    const { args, expectWhole, expectUnfinished } = outputOf('series');
    const cramped = start(['worker', '--redis', url, '--root', root, '--threads', 1], withoutRoom);
    expect(await start([...args, '--redis', url]).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/offgrid: rows .* kept failing: cannot write .*: file too large/),
    });
    await cramped.kill('SIGTERM');
    expectUnfinished();
    startWorker(url);
    await expectSuccess(start([...args, '--redis', url]));
    expectWhole();
  });

  it('names a slab that keeps failing, makes the others, and exits with 1', async () => {
    const { url } = await startRedis();
    const spoilt = writeStack(join(root, 'spoilt.npy'), 70, (values) => values.with(40 * VIEWS * WIDTH, NaN));
    const { folder } = outputOf('zarr');
    const worker = startWorker(url);
    const { status, stderr } = await start(['reconstruct', spoilt, '-o', folder, '--center', CENTER, '--redis', url])
      .ended;
    expect([status, slicesIn(folder).length, filesIn(folder).includes('.zgroup')]).toEqual([1, 38, false]);
    expect(stderr).toMatch(/offgrid: rows 32 to 63 kept failing: in row 40, sinogram\[0, 0\] is NaN/);
    expect(worker.printed.stderr.match(/rows 32 to 63 of .* failed/g)).toHaveLength(3);
  });

  it('ends with one line, and writes nothing, when Redis cannot be reached', async () => {
    const url = `redis://:hunter2@127.0.0.1:${await closedPort()}`;
    const { folder, args } = outputOf('series');
    for (const run of [start([...args, '--redis', url]), startWorker(url)]) {
      expect(await run.ended).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^offgrid: cannot reach Redis at 127\.0\.0\.1:\d+: connection refused; .*\n$/),
      });
    }
    expect(readdirSync(folder)).toEqual([]);
  });

  it('keeps a password out of the errors of a wrong command line', async () => {
    const url = `redis://:hunter2@127.0.0.1:${await closedPort()}`;
    const { args } = outputOf('zarr');
    for (const line of [
      [url],
      [...args, `--reddis=${url}`],
      ['worker', '--redis', url, '--root', url],
      [...args, '--rows', url],
    ]) {
      const { status, stdout, stderr } = await offgrid(...line, '--json');
      expect([status > 0, /\*\*\*@127/.test(stderr), /hunter2/.test(stdout + stderr)]).toEqual([true, true, false]);
    }
  });
});
