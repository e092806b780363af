import { once } from 'node:events';
import { startWorker } from '@offgrid/cluster';
import { defineCommand } from '../frame/command.js';
import { counted } from '../frame/format.js';
import { Interrupts } from '../frame/interrupts.js';
import { threadFlags } from '../frame/parse-arguments.js';
import { anyText, positiveNumber } from '../frame/parsers.js';

export const command = defineCommand({
  flags: {
    redis: {
      value: 'URL',
      help: 'redis://HOST[:PORT][/DATABASE]; a password may be in OFFGRID_REDIS_PASSWORD',
      parse: anyText,
      required: true,
    },
    root: {
      value: 'DIR',
      help: 'the shared folder of scans and outputs; nothing outside it is touched',
      parse: anyText,
      required: true,
    },
    stalledAfter: {
      value: 'SECONDS',
      help: "the silence after which this worker's slabs go to another (default: 15)",
      parse: positiveNumber,
    },
    ...threadFlags,
  },
  examples: ['offgrid worker --redis redis://head-node --root /data'],
  threads: false,
  async run({ flags: { redis, root, stalledAfter }, threads, terminal }) {
    using interrupts = new Interrupts();
    const interrupted = once(interrupts.signal, 'abort');
    interrupts.listen();
    // A worker lives long, so its warnings are neither kept nor thinned out.
    const onNote = (message: string): void => terminal.note(message);
    const onWarning = ({ message }: { message: string }): void => terminal.alert(message);
    const worker = await startWorker({ redis, root, threads, stalledAfter, onNote, onWarning });
    await interrupted;
    terminal.note('finishing the slabs in hand; interrupt again to stop at once');
    const { made, failed } = await worker.close();
    return { json: { made, failed }, lines: [`made ${counted(made, 'slab')}, and ${failed} failed`] };
  },
});
