import { rounded } from '@offgrid/cli/internal';
import { clamp } from '@offgrid/core-wasm/internal';
import { encodeNpy, encodePng, encodeTiff } from '@offgrid/io';
import { angleUnits, valueKinds } from '@offgrid/io/internal';
import { filterNames } from '@offgrid/tomography/internal';
import { buttonRow, checkbox, enabledIf, field, menu, optionalText, orAutomatic, plainly } from '../ui/controls.js';
import { slider, steps, type Control, type Store } from '../ui/controls.js';
import { onDrag } from '../ui/drag.js';
import { button, element, figure } from '../ui/element.js';
import { greys, paint } from '../ui/paint.js';
import type { Tab, View } from '../ui/tab.js';
import { angleRanges, takesFilter, type Ct } from './kind.js';

const methods = [
  ['fourier', 'Fourier'],
  ['linogram', 'linogram'],
  ['fbp', 'backprojection'],
  ['cgls', 'least squares'],
  ['tv', 'total variation'],
] as const;
const layouts = [
  ['sinograms', 'row, angle, column'],
  ['projections', 'angle, row, column'],
  ['transposed', 'row, column, angle'],
] as const;

export const ctTab: Tab<Ct> = {
  job: 'ct',
  title: 'CT',
  lead: 'A slice from its projections. Drag the centre, and watch the edges blur and sharpen.',
  files: {
    button: 'Open a scan',
    formats: 'HDF5, NeXus, NPY, TIFF or a folder of TIFFs',
    names: /\.(h5|hdf5?|nxs?|npy|tiff?)$/i,
    multiple: true,
    reading: (store) => [
      menu(
        'Angles',
        field(store, 'angles'),
        orAutomatic(plainly(Object.keys(angleRanges) as (keyof typeof angleRanges)[])),
      ),
      enabledIf(
        () => !store.get().angles,
        menu('Angle unit', field(store, 'angleUnit'), orAutomatic(plainly(angleUnits))),
      ),
      menu('Axes', field(store, 'layout'), orAutomatic(layouts)),
      menu('Values', field(store, 'values'), orAutomatic(plainly(valueKinds))),
      optionalText('Dataset', field(store, 'dataset')),
    ],
  },
  createView,
};

function createView(store: Store<Ct['settings']>): View<Ct> {
  const sliceCanvas = element('canvas', { role: 'img', 'aria-label': 'The reconstructed slice' });
  const sinogramCanvas = element('canvas', { role: 'img', 'aria-label': 'The sinogram, with a line at the centre' });
  const axis = element('div', { class: 'axis' });
  const sinogramFrame = element('div', { class: 'frame sinogram' }, sinogramCanvas, axis);
  const sliceFigure = figure('Slice', element('div', { class: 'frame' }, sliceCanvas));
  const sinogramFigure = figure('Sinogram', sinogramFrame);
  let [columns, shownCenter] = [0, 0];
  let centerSlider: Control | undefined;
  const centerField = {
    get: () => store.get().center ?? shownCenter,
    set: (center: number) => store.change({ center }),
  };

  // The line moves by as much as the pointer does, so that a press alone changes nothing.
  onDrag(sinogramFrame, ([from]) => {
    const center = centerField.get();
    return ([to]) => {
      const moved = clamp(center + (to - from) * columns, 0, columns - 1);
      if (columns > 0) centerField.set(Number(moved.toFixed(1)));
    };
  });

  return {
    figures: [sinogramFigure.element, sliceFigure.element],
    controls({ rows, detectors, foundCenter }) {
      [columns, shownCenter] = [detectors, foundCenter];
      const reach = Math.max(10, detectors / 40);
      centerSlider = slider('Centre', centerField, { min: 0, max: detectors - 1, step: 0.1, reach });
      return [
        centerSlider,
        buttonRow(button('Find it in this row', () => store.change({ center: undefined, centerRow: store.get().row }))),
        slider('Row', field(store, 'row'), { min: 0, max: rows - 1, step: 1 }),
        enabledIf(() => takesFilter(store.get()), steps('Filter', field(store, 'filter'), plainly(filterNames))),
        menu('Method', field(store, 'method'), methods),
        checkbox('Remove rings', field(store, 'removesRings')),
      ];
    },
    show({ slice, sinogram, center, row }) {
      const [[views, detectors], [size]] = [sinogram.array.shape, slice.array.shape];
      shownCenter = center;
      centerSlider?.update();
      paint(sliceCanvas, slice, greys);
      paint(sinogramCanvas, sinogram, greys);
      axis.style.left = `${(100 * (center + 0.5)) / detectors}%`;
      sinogramFigure.detail.textContent = `${views} views × ${detectors}`;
      sliceFigure.detail.textContent = `${size} × ${size}`;
      return [
        ['Centre', String(center)],
        ['Row', String(row)],
        ['Black to white', slice.range.map((value) => rounded(value, 3)).join(' to ')],
      ];
    },
    saves: [
      { label: 'PNG', ending: 'slice.png', contents: ({ slice }) => [encodePng(slice.array, { range: slice.range })] },
      { label: 'TIFF', ending: 'slice.tif', contents: ({ slice }) => [encodeTiff(slice.array)] },
      { label: 'NPY', ending: 'slice.npy', contents: ({ slice }) => [encodeNpy(slice.array)] },
    ],
  };
}
