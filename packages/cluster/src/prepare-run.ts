import type { Scan } from '@offgrid/io';
import { looksLikeFullTurn, phaseReach } from '@offgrid/tomography/internal';
import { extensionOf, holdsOneSlice, rowsHeldBy } from './files/output-names.js';
import { portablePath } from './files/root.js';
import type { Observer } from './observer.js';
import { MANIFEST_VERSION, currentBuild, type Manifest } from './output/manifest.js';
import { middleOf, type Rows } from './rows.js';
import { fingerprintOf } from './scan/fingerprint.js';
import { locateCenter } from './scan/locate-center.js';
import { settingsIn, type Settings } from './scan/settings.js';
import { Sinograms } from './scan/sinograms.js';
import { Tally } from './scan/tally.js';
import { scheduleFor, type Schedule } from './slabs/schedule.js';
import { SliceMaker } from './slabs/slice-maker.js';

/** How many threads a queue is taken to have, when its work is cut up. */
const THREADS_OF_A_QUEUE = 4;

export interface VolumeJob {
  /** It is open already, so that the caller can describe it. */
  scan: Scan;
  path: string;
  /** The files that opening the scan has read. */
  inputs: readonly string[];
  output: string;
  /** A single PNG takes only the middle one. */
  chosen: Rows;
  settings: Settings;
  threads: number;
  memory?: number;
  overwrite?: boolean;
  redis?: string;
  observer: Observer;
  signal?: AbortSignal;
}

export interface PreparedRun extends Disposable {
  manifest: Manifest;
  schedule: Schedule;
  maker: SliceMaker;
  tally: Tally;
}

/** Settles all that the slabs must agree on, such as the centre. Whatever is wrong with the job shows here, before any writing. */
export function prepareRun(job: VolumeJob): PreparedRun {
  const { scan, output, observer } = job;
  const rows = rowsHeldBy(output, job.chosen);
  const fingerprint = fingerprintOf(job.inputs);
  const sinograms = new Sinograms(scan, job.settings);
  const center = job.settings.center ?? locateCenter(sinograms, job.chosen, observer);
  if (job.settings.center === undefined) observer.note(`found the centre at column ${center.toFixed(2)} (--center)`);
  const maker = new SliceMaker(sinograms, { ...job.settings, center }, (message) => observer.warn(message));
  try {
    const schedule = scheduleOf(job, rows, sinograms, maker.size);
    const tally = new Tally(observer);
    tryFirstRow(job, rows, maker, schedule);
    tally.add(sinograms.corrector.takeFindings());
    observer.onChecked?.();

    // A lone slice may take long. It is made before there is anything to clear away, so an interrupt need not wait for it.
    if (rows[1] - rows[0] === 1 && job.redis === undefined) maker.preview(rows[0], (done) => observer.progress(done));
    // A series of pictures shares one scale, which the first slice, often empty, cannot set.
    const range =
      job.settings.range ?? (extensionOf(output) === '.png' ? maker.greyRangeAt(middleOf(rows)) : undefined);

    const { method = 'fourier', filter = 'ramp' } = job.settings;
    const [flats, darks] = [job.settings.flats, job.settings.darks].map((path) => path && portablePath(path));
    const isVolume = scan.stored.shape.length === 3 && !holdsOneSlice(output);
    const manifest: Manifest = {
      version: MANIFEST_VERSION,
      build: currentBuild(),
      input: { path: portablePath(job.path), fingerprint },
      settings: settingsIn({ ...job.settings, center, range, method, filter, flats, darks }),
      rows,
      shape: [...(isVolume ? [rows[1] - rows[0]] : []), maker.size, maker.size],
      dtype: sinograms.dtype,
      phaseRows: sinograms.phase && schedule.batchRows,
    };
    return { manifest, schedule, maker, tally, [Symbol.dispose]: () => maker[Symbol.dispose]() };
  } catch (error) {
    maker[Symbol.dispose]();
    throw error;
  }
}

function scheduleOf(job: VolumeJob, rows: Rows, { scan, dtype, phase }: Sinograms, size: number): Schedule {
  return scheduleFor({
    scan,
    rows,
    size,
    memory: job.memory,
    bytesPerNumber: dtype === 'float32' ? 4 : 8,
    phaseReach: phase && phaseReach(phase),
    isSlowMethod: !['fourier', 'linogram', undefined].includes(job.settings.method),
    threads: job.redis === undefined ? job.threads : THREADS_OF_A_QUEUE,
  });
}

/** Shows early that the rows can be read, and whether the angles that were assumed suit them. */
function tryFirstRow(job: VolumeJob, [from]: Rows, maker: SliceMaker, { makers, batchRows }: Schedule): void {
  const { anglesFrom, rowsPerBlock } = job.scan;
  const staysHere = makers === 0 && job.redis === undefined;
  // One row of compressed frames costs as much as a batch, and no other thread could use it.
  if (!staysHere && rowsPerBlock > 1 && anglesFrom !== 'default') return;
  const first = maker.peek([from, from + (staysHere ? batchRows : 1)]);
  if (anglesFrom === 'default' && looksLikeFullTurn(first)) {
    job.observer.warn(
      'the views seem to cover a full turn; give --angles 0:360, or 0:360:inclusive if both ends are there',
    );
  }
}
