import { DECADES, rounded } from '@offgrid/cli/internal';
import { encodeNpy, type LayoutCell } from '@offgrid/io';
import { rememberLast } from '../jobs/remember-last.js';
import { buttonRow, enabledIf, field, menu, plainly, slider, steps, type Control, type Store } from '../ui/controls.js';
import { button, element, figure } from '../ui/element.js';
import { embers, greys, paint, pngOf } from '../ui/paint.js';
import type { Fact, Tab, View } from '../ui/tab.js';
import { drawLayer } from './draw-layer.js';
import type { Diffraction } from './kind.js';
import { layersBelow } from './layers.js';
import { KEYS, polygonEditor } from './polygon-editor.js';
import { shapes } from './polygon.js';

type Settings = Diffraction['settings'];

const pictures = [
  ['pattern', 'diffraction pattern'],
  ['image', 'image of the modes'],
] as const;

export const diffractionTab: Tab<Diffraction> = {
  job: 'diffraction',
  title: 'Diffraction',
  lead: 'The far field of an aperture, from its edges and not from pixels. Drag a vertex, or click to add one.',
  files: { button: 'Open a layout', formats: 'GDSII, plain or gzipped', names: /\.gds(2|ii)?(\.gz)?$/i },
  createView,
};

function createView(store: Store<Settings>): View<Diffraction> {
  const editor = polygonEditor(field(store, 'vertices'));
  const layerCanvas = element('canvas', { role: 'img', 'aria-label': 'The shapes of the layer' });
  const layerFrame = element('div', { class: 'frame', hidden: true }, layerCanvas);
  const keys = element('p', { class: 'note keys' }, KEYS);
  const aperture = figure('Aperture', editor.element, layerFrame, keys);
  const canvas = element('canvas', { role: 'img', 'aria-label': 'The transform of the aperture' });
  const transform = figure('Transform', element('div', { class: 'frame' }, canvas));

  const drawingControls = (): Control[] => [
    buttonRow(...Object.entries(shapes).map(([name, vertices]) => button(name, () => store.change({ vertices })))),
    {
      ...buttonRow(
        button('Remove vertex', editor.removeVertex),
        button('Clear', () => {
          store.change({ vertices: [] });
          editor.element.focus();
        }),
      ),
      update: editor.update,
    },
  ];

  return {
    figures: [aperture.element, transform.element],
    controls: ({ cells }) => [
      ...(cells.length > 0 ? layoutControls(store, cells) : drawingControls()),
      steps('Modes', field(store, 'modes'), plainly([32, 64, 128, 256, 512, 1024, 2048])),
      slider('Window ÷ shape', field(store, 'period'), { min: 1, max: 16, step: 0.1 }),
      menu('Show', field(store, 'shows'), pictures),
      enabledIf(
        () => store.get().shows === 'pattern',
        slider('Decades', field(store, 'decades'), { min: 2, max: DECADES, step: 0.1 }),
      ),
    ],
    show({ picture, shows, spectrum, layer, area }): Fact[] {
      paint(canvas, picture, shows === 'pattern' ? embers : greys);
      const modes = `${spectrum.shape.join(' × ')} modes`;
      transform.detail.textContent = shows === 'pattern' ? `log intensity of ${modes}` : `the sum of ${modes}`;
      aperture.detail.textContent = layer?.label ?? '';
      layerFrame.hidden = !layer;
      editor.element.hidden = keys.hidden = Boolean(layer);
      if (!layer) return [['Area', rounded(area, 7)]];
      drawLayer(layerCanvas, layer);
      const [left, bottom, right, top] = layer.bounds;
      return [
        ['Shapes', String(layer.shapes)],
        ['Area of their union', `${rounded(area, 7)} µm²`],
        ['Bounds', `${rounded(right - left)} × ${rounded(top - bottom)} µm`],
      ];
    },
    saves: [
      { label: 'PNG', ending: 'diffraction.png', contents: () => pngOf(canvas) },
      { label: 'Coefficients NPY', ending: 'coefficients.npy', contents: ({ spectrum }) => [encodeNpy(spectrum)] },
    ],
  };
}

function layoutControls(store: Store<Settings>, cells: LayoutCell[]): Control[] {
  const layersOf = rememberLast((cell: string) => plainly(layersBelow(cells, cell).layers));
  const chooseCell = (cell: string): void => {
    const { layers, fullest } = layersBelow(cells, cell);
    store.change({ cell, layer: layers.find((layer) => layer === store.get().layer) ?? fullest });
  };
  return [
    menu('Cell', { ...field(store, 'cell'), set: chooseCell }, plainly(cells.map(({ name }) => name))),
    menu('Layer', field(store, 'layer'), () => layersOf(store.get().cell)),
  ];
}
