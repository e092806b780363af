import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, platform } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { anchorOf } from '../../../scripts/lib/manual.js';
import type { Report, Suite } from './suite.js';

const docs = fileURLToPath(new URL('../../../docs', import.meta.url));
const page = join(docs, 'benchmarks.md');

const introduction = `# Benchmarks

\`npm run bench\` writes this page; \`npm run bench -- NAME\` rewrites one section. We and our peers run in turn on the
same data, and each time is the least of several rounds. Times on a shared machine vary by half from run to run, so
compare only within one table.
`;

function machine(): string {
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${platform()}, Node ${process.versions.node}`;
}

export function sectionOf(suite: Suite, report: Report, versions: Record<string, string>): string {
  const peers = Object.entries(versions).map(([name, version]) => `, ${name} ${version}`);
  const source = `Measured by \`npm run bench -- ${suite.name}\` on ${machine()}${peers.join('')}.`;
  return `## ${suite.title}\n\n${report.markdown.trim()}\n\n${source} [All figures](benchmarks/${suite.name}.json).\n`;
}

/** Replaces the suite's section and files, and keeps the other suites' sections in their order. */
export function publish(suite: Suite, report: Report, versions: Record<string, string>, all: readonly Suite[]): void {
  const folder = join(docs, 'benchmarks');
  mkdirSync(folder, { recursive: true });
  const record = { version: 1, machine: machine(), peers: versions, headline: report.headline, results: report.data };
  const shorten = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value;
  writeFileSync(join(folder, `${suite.name}.json`), `${JSON.stringify(record, shorten)}\n`);
  for (const [name, content] of Object.entries(report.figures ?? {})) writeFileSync(join(folder, name), content);

  const existing = existsSync(page) ? readFileSync(page, 'utf8').split(/\n(?=## )/) : [];
  const sections = all.flatMap((other) =>
    other === suite
      ? [sectionOf(suite, report, versions)]
      : existing.filter((text) => text.startsWith(`## ${other.title}\n`)),
  );
  const contents = sections
    .map((text) => text.slice(3, text.indexOf('\n')))
    .map((title) => `[${title}](#${anchorOf(title)})`);
  writeFileSync(page, [introduction, `${contents.join(' ·\n')}\n`, ...sections].join('\n'));
  publishHeadlines(all);
}

/** Rewrites the README's list from the saved results, so that it always agrees with the page. */
function publishHeadlines(all: readonly Suite[]): void {
  const lines = all
    .map(({ name }) => join(docs, 'benchmarks', `${name}.json`))
    .filter((path) => existsSync(path))
    .flatMap((path): string[] => JSON.parse(readFileSync(path, 'utf8')).headline ?? [])
    .map((headline) => `- ${headline}\n`);
  const readme = join(docs, '..', 'README.md');
  const marked = /(?<=<!-- headlines.*-->\n)[^]*?(?=<!-- end -->)/;
  writeFileSync(
    readme,
    readFileSync(readme, 'utf8').replace(marked, () => lines.join('')),
  );
}
