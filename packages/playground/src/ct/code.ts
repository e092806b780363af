import type { Scan } from '@offgrid/io';
import { savedName } from '../jobs/names.js';
import { expression, inlined, literal, optionsArgument, program } from '../jobs/program.js';
import example from './example.js?raw';
import { EXAMPLE_VIEWS, type Ct } from './kind.js';
import type { ScanRows } from './scan-rows.js';

const available = {
  'node:fs': ['readFileSync', 'writeFileSync'],
  'node:module': ['createRequire'],
  'node:path': ['basename'],
  '@offgrid/io': ['encodeNpy', 'openScan'],
  '@offgrid/tomography': [
    'correctFlatField',
    'evenAngles',
    'minusLog',
    'normalizeByOpenBeam',
    'reconstruct',
    'removeRings',
  ],
};

export function ctCode({ name, file }: ScanRows, { row, removesRings }: Ct['settings'], options: object): string {
  const source = file
    ? [openingLines(file), readingLines(file.scan, row)]
    : [[`const angles = evenAngles(${EXAMPLE_VIEWS});`, `const sinogram = exampleSinogram(${row}, angles);`]];
  const input = removesRings ? 'removeRings(sinogram)' : 'sinogram';
  return program(
    available,
    ...source,
    [
      `const slice = reconstruct(${input}, ${literal({ angles: expression('angles'), ...options })});`,
      `writeFileSync(${literal(savedName(name, 'slice.npy'))}, encodeNpy(slice));`,
    ],
    [!file && inlined(example)],
  );
}

function openingLines({ paths, links, needsPlugin, options }: NonNullable<ScanRows['file']>): (string | false)[] {
  const hdf5Plugin = needsPlugin ? expression('hdf5Plugin') : undefined;
  const open = (files: string): string =>
    `const scan = await openScan(${files}${optionsArgument({ ...options, hdf5Plugin })});`;
  if (paths.length > 1) {
    return [
      `const paths = ${literal(paths)};`,
      open('new Map(paths.map((path) => [basename(path), readFileSync(path)]))'),
    ];
  }
  const [path] = paths;
  const plugin = needsPlugin && [
    'const { resolve } = createRequire(import.meta.url);',
    'const hdf5Plugin = (name) => readFileSync(resolve(`h5wasm-plugins/plugins/${name}`));',
  ];
  if (links.size === 0) return [...(plugin || []), open(`readFileSync(${literal(path)})`)];
  return [
    ...(plugin || []),
    `const links = new Map(${literal([...links])});`,
    'const sourceOf = (bytes) => ({',
    '  size: bytes.length,',
    '  read: (offset, length) => bytes.subarray(offset, offset + length),',
    '  linked: (link) => (links.has(link) ? sourceOf(readFileSync(links.get(link))) : undefined),',
    '});',
    open(`sourceOf(readFileSync(${literal(path)}))`),
  ];
}

function readingLines({ values, flats, darks }: Scan, row: number): string[] {
  const references = {
    flats: flats > 0 ? expression('rowOf(slab.flats)') : undefined,
    darks: darks > 0 ? expression('rowOf(slab.darks)') : undefined,
  };
  if (values === 'transmission') references.flats = expression('new Float64Array(scan.detectors).fill(1)');
  const correct = references.flats ? 'correctFlatField' : 'normalizeByOpenBeam';
  return [
    'const { angles } = scan;',
    `const slab = scan.read(${row}, ${row + 1});`,
    'const rowOf = (stack) => ({ ...stack, shape: stack.shape.slice(1) });',
    ...(values === 'line-integrals'
      ? ['const sinogram = rowOf(slab.sinograms);']
      : [
          `const { transmission } = ${correct}(rowOf(slab.sinograms)${optionsArgument(references)});`,
          'const sinogram = minusLog(transmission);',
        ]),
  ];
}
