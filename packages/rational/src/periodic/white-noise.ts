const ORDER = 8;
/** Differences of that order magnify white noise by the root of 16 choose 8. */
const GAIN = Math.sqrt(12870);
/** The median sizes of a real and of a complex normal variable, over their standard deviations. */
const MEDIAN = { real: 0.6745, complex: 0.8326 };

/**
 * The standard deviation of white noise in periodic samples, or 0 if none shows. `spectrum` is their FFT over n.
 *
 * Noise is as strong at most samples as at most high frequencies. A spike fills the spectrum but few of the samples,
 * and a tone does the reverse.
 */
export function whiteNoiseIn(samples: Float64Array, spectrum: Float64Array): number {
  const n = samples.length;
  let differences = samples;
  for (let k = 0; k < ORDER; k++) differences = differences.map((x, j, all) => all[(j + 1) % n] - x);
  const inSamples = medianOf(differences.map(Math.abs)) / (GAIN * MEDIAN.real);
  const high = Float64Array.from({ length: n >> 3 }, (_, i) => {
    const k = (n >> 1) - i;
    return Math.hypot(spectrum[2 * k], spectrum[2 * k + 1]);
  });
  const inSpectrum = (medianOf(high) * Math.sqrt(n)) / MEDIAN.complex;
  return inSamples < 1.5 * inSpectrum && inSpectrum < 1.5 * inSamples ? inSamples : 0;
}

function medianOf(values: Float64Array): number {
  return values.sort()[values.length >> 1];
}
