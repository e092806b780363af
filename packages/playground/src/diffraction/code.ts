import { savedName } from '../jobs/names.js';
import { literal, numberList, program } from '../jobs/program.js';
import type { Diffraction, Window } from './kind.js';

type Settings = Diffraction['settings'];

const available = {
  'node:fs': ['readFileSync', 'writeFileSync'],
  'node:zlib': ['gunzipSync'],
  '@offgrid/io': ['encodeNpy', 'readGdsii'],
  '@offgrid/nufft': ['polygonTransform'],
};

export function drawingCode(name: string, settings: Settings, window: Window): string {
  const { vertices } = settings;
  const lines = [`const vertices = ${numberList(vertices)};`, 'const polygons = [{ vertices }];'];
  return program(
    available,
    vertices.length < 6 ? ['const polygons = [];'] : lines,
    transformLines(name, settings, window),
  );
}

export function layoutCode(file: { name: string; isGzipped: boolean }, settings: Settings, window: Window): string {
  const bytes = `readFileSync(${literal(file.name)})`;
  const lines = [
    `const layout = readGdsii(${file.isGzipped ? `gunzipSync(${bytes})` : bytes});`,
    `const { polygons } = layout.mask(${literal(settings.layer)}, ${literal({ cell: settings.cell })});`,
  ];
  return program(available, lines, transformLines(file.name, settings, window));
}

function transformLines(name: string, { modes }: Settings, window: Window): string[] {
  return [
    '// The Fourier coefficients of the window, repeated for ever. The pattern is their squared magnitude.',
    `const spectrum = polygonTransform(polygons, ${literal([modes, modes])}, ${literal({ window })});`,
    `writeFileSync(${literal(savedName(name, 'coefficients.npy'))}, encodeNpy(spectrum));`,
  ];
}
