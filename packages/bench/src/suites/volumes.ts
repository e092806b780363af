import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ensurePrograms, redisServer } from '../../../../scripts/lib/system-packages.js';
import { bundleCommand } from '../../../cli/test/bundle-command.js';
import { RedisServer } from '../../../cluster/test/redis-server.js';
import { errorFigure, figure, table } from '../format.js';
import type { Context, Report, Suite } from '../suite.js';
import { onOneCore, startCommand, type Usage } from '../volumes/command.js';
import { writeRate } from '../volumes/write-rate.js';

interface ScanSize {
  label: string;
  rows: number;
  views: number;
  width: number;
}

/** The second is for trying changes, with `--only small`. */
const sizes: ScanSize[] = [
  { label: 'large', rows: 600, views: 1800, width: 2048 },
  { label: 'small', rows: 300, views: 600, width: 640 },
];
/** Bytes a second, of the file systems in the model. */
const BANDWIDTHS = [0.125e9, 1.25e9, 12.5e9];
const ROUNDS = 2;
const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;

interface Place {
  /** The program. */
  command: string;
  /** For the scan and the volumes. */
  folder: string;
}

interface ReadBack {
  zarrShape: number[];
  tiffShape: number[];
  areEqual: boolean;
  error: number;
}

interface Measured {
  size: ScanSize;
  scanBytes: number;
  /** All the rows, and a tenth of them. */
  whole: Usage;
  tenth: Usage;
  /** On `partRows` rows. The queue's memory is its worker's. */
  part: Record<'one' | 'two' | 'queue', Usage>;
  partRows: number;
  /** Whether the run on one thread had one core for its reading and writing too. */
  isPinned: boolean;
  readBack: ReadBack;
  diskRate: number;
}

export const volumesSuite: Suite = {
  name: 'volumes',
  title: 'Volumes',
  peers: ['zarr', 'tifffile', 'h5py'],

  async run(context) {
    const size = sizes.find(({ label }) => context.wants(label)) ?? sizes[1];
    requireRoom(size);
    ensurePrograms(redisServer);
    const place = { command: await bundleCommand(), folder: mkdtempSync(join(tmpdir(), 'offgrid-volumes-')) };
    const clear = (): void => {
      for (const path of [place.folder, dirname(place.command)])
        rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    };
    // The children are killed as the process exits, and the files must go after them.
    const interrupt = (): never => process.once('exit', clear).exit(130);
    for (const signal of INTERRUPTS) process.once(signal, interrupt);
    try {
      return reportOf(await measure(context, size, place));
    } finally {
      for (const signal of INTERRUPTS) process.off(signal, interrupt);
      clear();
    }
  },
};

function requireRoom({ rows, views, width }: ScanSize): void {
  const needed = 1.1 * rows * width * (2 * views + 4 * width);
  const { bavail, bsize } = statfsSync(tmpdir());
  if (bavail * bsize > needed) return;
  throw new Error(`the volumes need ${figure(needed / 1e9)} GB in ${tmpdir()}; set TMPDIR, or give --only small`);
}

async function measure({ startPeer, log }: Context, size: ScanSize, place: Place): Promise<Measured> {
  const { command, folder } = place;
  const { rows, views, width } = size;
  const [scan, store, series] = ['scan.h5', 'volume.zarr', 'series'].map((name) => join(folder, name));
  const peer = startPeer('volume_peers');
  const scanBytes = await peer.call<number>('write_scan', { path: scan, rows, views, width });
  const reading = (count: number): string[] => ['reconstruct', scan, '--rows', `0:${count}`];
  const reconstruct = async (count: number, flags: (string | number)[], through?: string[]): Promise<Usage> => {
    rmSync(store, { recursive: true, force: true });
    const usage = await startCommand(command, [...reading(count), '-o', store, ...flags], through).ended;
    log(`${count} rows, ${flags.join(' ')}: ${figure(usage.seconds)} s, ${figure(usage.peakBytes / 1e6)} MB`);
    return usage;
  };

  const whole = await reconstruct(rows, ['--threads', 2]);
  const tenth = await reconstruct(rows / 10, ['--threads', 2]);
  mkdirSync(series);
  await startCommand(command, [...reading(rows / 10), '-o', join(series, '%04d.tif')]).ended;
  const readBack = await peer.call<ReadBack>('read_back', { store, series });
  const shapes = new Set([readBack.zarrShape, readBack.tiffShape, [rows / 10, width, width]].map(String));
  if (shapes.size > 1 || !readBack.areEqual || !(readBack.error < 1e-2)) {
    throw new Error(`Python reads something else: ${JSON.stringify(readBack)}`);
  }

  const partRows = rows / 3;
  const pinning = onOneCore();
  const contenders = {
    one: () => reconstruct(partRows, ['--threads', 1], pinning),
    two: () => reconstruct(partRows, ['--threads', 2]),
    queue: () => throughQueue(place, (url) => reconstruct(partRows, ['--redis', url])),
  };
  const part = {} as Measured['part'];
  const digests = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of ['one', 'two', 'queue'] as const) {
      const usage = await contenders[name]();
      if (round === 0) digests.add(digestOf(store, partRows));
      if (round === 0 || usage.seconds < part[name].seconds) part[name] = usage;
    }
  }
  if (digests.size > 1) throw new Error('one thread, two threads and the queue gave different bytes');
  const diskRate = writeRate(folder, 4 * width * width);
  return { size, scanBytes, whole, tenth, part, partRows, isPinned: pinning.length > 0, readBack, diskRate };
}

/** With a Redis and one worker on two threads, which are up before the clock starts. */
async function throughQueue({ command, folder }: Place, submit: (url: string) => Promise<Usage>): Promise<Usage> {
  const redis = await RedisServer.start();
  const killRedis = (): void => void redis.kill();
  process.once('exit', killRedis);
  const worker = startCommand(command, ['worker', '--redis', redis.url, '--root', folder, '--threads', 2]);
  try {
    await worker.says('serving');
    const { seconds, cpuSeconds } = await submit(redis.url);
    const served = await worker.stop();
    return { seconds, cpuSeconds: cpuSeconds + served.cpuSeconds, peakBytes: served.peakBytes };
  } finally {
    process.off('exit', killRedis);
    await worker.stop().finally(() => redis.kill());
  }
}

function digestOf(store: string, slices: number): string {
  const hash = createHash('sha1');
  for (let slice = 0; slice < slices; slice++) hash.update(readFileSync(join(store, `0/${slice}/0/0`)));
  return hash.digest('hex');
}

function reportOf(measured: Measured): Report {
  const { size, scanBytes, whole, tenth, part, partRows, isPinned, readBack, diskRate } = measured;
  const { rows, views, width } = size;
  const runs: [string, number, Usage][] = [
    ['Two threads', rows, whole],
    ['Two threads', rows / 10, tenth],
    [isPinned ? 'One thread, held to one core' : 'One thread', partRows, part.one],
    ['Two threads', partRows, part.two],
    ['Queue, one worker on two threads', partRows, part.queue],
  ];
  const lines = runs.map(([label, slices, { seconds, cpuSeconds, peakBytes }]) => [
    ...[label, `${slices}`],
    ...[seconds, cpuSeconds, slices / seconds, peakBytes / 1e6].map(figure),
  ]);
  const sliceSeconds = (2 * whole.seconds) / rows;
  const [read, written] = [2 * views * width, 4 * width * width];
  const demand = (read + written) / sliceSeconds;
  const model = [diskRate, ...BANDWIDTHS].map((bandwidth, i) => [
    `${figure(bandwidth / 1e6)} MB/s${i === 0 ? ", this machine's flushed writes" : ''}`,
    figure(bandwidth / demand),
    figure(bandwidth / (read + written)),
  ]);

  const markdown = `\`offgrid reconstruct\` from a generated Data Exchange scan of ${figure(scanBytes / 1e9)} GB (${views} views of ${rows} × ${width},
16-bit counts, a chunk to a frame) to OME-Zarr. A time is the whole command's, with its start and the search for the centre. The scan may be
in the system's cache; every slice is flushed to the disk. The last three are the better of ${ROUNDS} rounds.

${table(['Run', 'Slices', 'Seconds', 'CPU seconds', 'Slices a second', 'Peak memory, MB'], lines)}

${table(
  ['', 'Measured', 'Aim'],
  [
    ['Peak memory, GB', figure(whole.peakBytes / 1e9), 'under 1.5'],
    ['Its growth with ten times the slices', figure(whole.peakBytes / tenth.peakBytes), 'about 1'],
    [
      isPinned ? 'Two cores against one' : 'Two threads against one',
      figure(part.one.seconds / part.two.seconds),
      'at least 1.7',
    ],
    ['Time added by the queue', `${(100 * (part.queue.seconds / part.two.seconds - 1)).toFixed(1)}%`, 'under 10%'],
  ],
)}

One thread, two threads and the queue gave the same bytes. Python's \`zarr\` and \`tifffile\` read equal volumes of
${readBack.zarrShape.join(' × ')}, within ${errorFigure(readBack.error)} of the closed form's peak.

A core makes a slice in ${figure(sliceSeconds)} s, for which it reads ${figure(read / 1e6)} MB and writes ${figure(written / 1e6)} MB: ${figure(demand / 1e6)} MB/s in all.
By [the model](volumes.md#how-many-workers), a file system then feeds:

${table(['Bandwidth', 'Cores', 'Slices a second'], model)}`;
  const headline =
    `A scan of ${figure(scanBytes / 1e9)} GB becomes ${rows} slices of ${width}² on disk in ${figure(whole.seconds)} s, ` +
    `here on two threads, with ${figure(whole.peakBytes / 1e9)} GB of memory.`;
  return { markdown, headline, data: measured };
}
