import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { root } from '../../../../scripts/lib/shell.js';
import { buildPackages, builtPackages } from '../../../../scripts/lib/workspace.js';
import { figure, table } from '../format.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

const ROUNDS = 60;
const firstTransform = (points: number, modes: number): string => `
  import { nufft1 } from '@offgrid/nufft';
  nufft1([Float64Array.from({ length: ${points} }, (_, j) => Math.sin(j))], new Float64Array(${points}).fill(1), [${modes}]);`;

const node = (...args: string[]) => {
  return (): number => time(() => execFileSync(process.execPath, args, { cwd: join(root, 'packages', 'nufft') }));
};

/** All of a package's exports, bundled and minified, in gzipped kilobytes. */
function sizeOf(folder: string, external: string[]): number {
  const entryPoints = [join(folder, 'dist', 'index.js')];
  const settings = { bundle: true, minify: true, format: 'esm', platform: 'neutral', write: false } as const;
  // The empty tsconfig keeps the siblings from being resolved to their sources.
  const { outputFiles } = buildSync({ entryPoints, external, tsconfigRaw: {}, logLevel: 'error', ...settings });
  return gzipSync(outputFiles[0].contents).length / 1000;
}

function sizesOf(folder: string): { name: string; own: number; whole: number; others: string[] } {
  const dependenciesOf = (each: string): string[] =>
    Object.keys(JSON.parse(readFileSync(join(each, 'package.json'), 'utf8')).dependencies ?? {});
  const isOthers = (name: string): boolean => !name.startsWith('@offgrid/');
  const external = ['node:*', ...builtPackages().flatMap(dependenciesOf).filter(isOthers)];
  return {
    name: basename(folder),
    own: sizeOf(folder, [...external, '@offgrid/*']),
    whole: sizeOf(folder, external),
    others: dependenciesOf(folder).filter(isOthers),
  };
}

export const startUpSuite: Suite = {
  name: 'start-up',
  title: 'Start-up and size',
  peers: [],

  async run() {
    await buildPackages();
    const times = await bestInTurn(
      {
        bare: node('-e', '0'),
        help: node(join(root, 'packages', 'cli', 'bin', 'offgrid.js'), '--help'),
        small: node('--input-type=module', '-e', firstTransform(100, 64)),
        larger: node('--input-type=module', '-e', firstTransform(1000, 256)),
      },
      ROUNDS,
    );
    const timeRows = Object.entries({
      '`node -e 0`': times.bare,
      '`offgrid --help`': times.help,
      'Importing `@offgrid/nufft`, and 100 points to 64 modes': times.small,
      'The same, with 1000 points to 256 modes': times.larger,
    }).map(([label, spent]) => [label, ...[spent, spent - times.bare, spent / times.bare].map(figure)]);

    const sizes = builtPackages().map(sizesOf);
    const sizeRows = sizes.map(({ name, own, whole, others }) => [
      `\`@offgrid/${name}\``,
      own.toFixed(0),
      whole.toFixed(0),
      others.join(', '),
    ]);

    const markdown = `Whole processes, in milliseconds. With 1000 points V8 starts to optimise a kernel, and Node waits for that before it exits.

${table(['Process', 'Time', 'Beyond Node', 'Ratio'], timeRows)}

Every export of a package, minified and gzipped, in kilobytes. The module is in \`core-wasm\`.

${table(['Package', 'Its own code', 'With the module and siblings', 'Not counted'], sizeRows)}`;
    const nufft = sizes.find(({ name }) => name === 'nufft')?.whole.toFixed(0);
    const [small, larger] = [times.small, times.larger].map((spent) => (spent - times.bare).toFixed(0));
    const headline =
      `\`@offgrid/nufft\` is ${nufft} KB gzipped, the module included. Importing it and a first transform add ` +
      `${small} ms to a Node process with 100 points, and ${larger} ms with 1000.`;
    return { markdown, headline, data: { times, sizes } };
  },
};
