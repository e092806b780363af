import type { Suite } from '../suite.js';
import { burgersSuite } from './burgers.js';
import { ctSuite } from './ct.js';
import { denseSuite } from './dense.js';
import { densitySuite } from './density.js';
import { fftSuite } from './fft.js';
import { fittingSuite } from './fitting.js';
import { gaussSuite, laplaceSuite } from './laplace.js';
import { moleculesSuite } from './molecules.js';
import { mixturePapersSuite } from './mixture-papers.js';
import { mixtureScalingSuite } from './mixture-scaling.js';
import { multiwaveletsSuite } from './multiwavelets.js';
import { nufftPapersSuite } from './nufft-papers.js';
import { nufftScalingSuite } from './nufft-scaling.js';
import { nufftThreadsSuite } from './nufft-threads.js';
import { nufftOtherSizesSuite, nufftSuite } from './nufft.js';
import { pdeSuite } from './pde.js';
import { periodogramSuite } from './periodogram.js';
import { rationalCtSuite } from './rational-ct.js';
import { shapesSuite } from './shapes.js';
import { spectPapersSuite } from './spect-papers.js';
import { spectSuite } from './spect.js';
import { startUpSuite } from './start-up.js';
import { longWavesSuite } from './waves-long.js';
import { wavesSuite } from './waves.js';
import { volumesSuite } from './volumes.js';

/** In the order of the page. */
export const suites: readonly Suite[] = [
  nufftSuite,
  nufftOtherSizesSuite,
  nufftThreadsSuite,
  nufftScalingSuite,
  nufftPapersSuite,
  fftSuite,
  ctSuite,
  volumesSuite,
  rationalCtSuite,
  spectSuite,
  spectPapersSuite,
  periodogramSuite,
  shapesSuite,
  laplaceSuite,
  gaussSuite,
  densitySuite,
  mixturePapersSuite,
  mixtureScalingSuite,
  denseSuite,
  fittingSuite,
  burgersSuite,
  wavesSuite,
  longWavesSuite,
  multiwaveletsSuite,
  pdeSuite,
  moleculesSuite,
  startUpSuite,
];
