import {
  kernels,
  multiplyComplex,
  nextFastLength,
  transformLines,
  widenToComplex,
  type Scope,
} from '@offgrid/core-wasm/internal';

/** Both vectors are complex. For real samples the source must have no imaginary part, and the target gets none. */
type Product = (source: Float64Array, target: Float64Array, isAdjoint: boolean) => void;

/** The matrix H[i, j] = h[i + j], as nearly square as the samples allow. */
export interface Hankel {
  readonly rows: number;
  readonly columns: number;
  readonly isReal: boolean;
  readonly multiply: Product;
}

/** Up to so many samples, a direct product is faster than setting up two FFTs. */
const MOST_DIRECT = 400;

/** The samples lie in the module. */
export function hankelOf(scope: Scope, samples: Float64Array, isReal: boolean): Hankel {
  const count = isReal ? samples.length : samples.length / 2;
  const columns = Math.max(1, Math.floor(count / 2));
  const multiply = (count <= MOST_DIRECT ? directProduct : fastProduct)(scope, samples, count, isReal);
  return { rows: count + 1 - columns, columns, isReal, multiply };
}

function directProduct(scope: Scope, given: Float64Array, count: number, isReal: boolean): Product {
  const plain = isReal ? scope.allocate(Float64Array, 2 * count) : given;
  if (isReal) widenToComplex(given, plain);
  const conjugates = scope.copy(
    Float64Array,
    plain.map((part, i) => (i % 2 ? -part : part)),
  );
  return (source, target, isAdjoint) => {
    const samples = isAdjoint ? plain : conjugates;
    kernels.double.correlateDirectly(
      { samples, source, target, rows: target.length / 2, columns: source.length / 2 },
      1,
    );
  };
}

function fastProduct(scope: Scope, samples: Float64Array, count: number, isReal: boolean): Product {
  const length = nextFastLength(count);
  const [spectrum, work] = [0, 1].map(() => ({ data: scope.allocate(Float64Array, 2 * length) }));
  transformLines({
    length,
    sign: -1,
    source: { data: samples, count, real: isReal },
    target: spectrum,
    factor: 1 / length,
  });
  return (source, target, isAdjoint) => {
    // A product is a correlation, so its two transforms have the same sign.
    const sign = isAdjoint ? -1 : 1;
    transformLines({ length, sign, source: { data: source, count: source.length / 2 }, target: work });
    multiplyComplex(work.data, spectrum.data, work.data, isAdjoint);
    if (isReal) target.fill(0);
    const result = { data: target, count: target.length / 2, real: isReal, step: isReal ? 2 : 1 };
    transformLines({ length, sign, source: work, target: result });
  };
}
