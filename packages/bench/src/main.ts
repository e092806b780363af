import { parseArgs } from 'node:util';
import { useThreads } from '@offgrid/core-wasm';
import { publish, sectionOf } from './page.js';
import { Peer } from './peer.js';
import { redrawPictures } from './pictures/redraw.js';
import { ensurePeers, python } from './python.js';
import type { Report, Suite } from './suite.js';
import { suites } from './suites/index.js';

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { print: { type: 'boolean' }, prepare: { type: 'boolean' }, only: { type: 'string' } },
});

const known = [...suites.map(({ name }) => name), 'pictures'];
const isChosen = (name: string): boolean => names.length === 0 || names.includes(name);
const publishes = !flags.prepare && !flags.print && flags.only === undefined;

const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`offgrid: there is no suite "${unknown}"; use ${known.join(', ')}`);
  process.exit(2);
}

for (const suite of suites.filter(({ name }) => isChosen(name))) {
  const versions = ensurePeers(suite.peers);
  if (flags.prepare) continue;
  const report = await run(suite);
  console.log(sectionOf(suite, report, versions));
  if (publishes) publish(suite, report, versions, suites);
}
if (publishes && isChosen('pictures')) await redrawPictures();

async function run(suite: Suite): Promise<Report> {
  const peers: Peer[] = [];
  const filter = new RegExp(flags.only ?? '');
  try {
    return await suite.run({
      startPeer: (module) => peers[peers.push(new Peer(python, module)) - 1],
      wants: (label) => filter.test(label),
      log: (line) => console.error(`${suite.name}: ${line}`),
    });
  } finally {
    for (const peer of peers) peer.stop();
    await useThreads(1);
  }
}
