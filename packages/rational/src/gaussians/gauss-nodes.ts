import { Scope, hermitianEigenvalues, sumOfProducts, zeroMatrix } from '@offgrid/core-wasm/internal';

export interface Mass {
  readonly place: number;
  readonly mass: number;
}

/** The `count` masses that have the same first 2 · `count` moments as these (Golub and Welsch). */
export function gaussNodes(masses: readonly Mass[], count: number): Mass[] {
  using scope = new Scope();
  const jacobi = zeroMatrix(scope, count, count, false);
  const total = masses.reduce((sum, { mass }) => sum + mass, 0);

  const basis = [masses.map(({ mass }) => Math.sqrt(mass / total))];
  for (let k = 0; k < count; k++) {
    let next = basis[k].map((x, i) => x * masses[i].place);
    jacobi.data[k * (count + 1)] = sumOfProducts(next, basis[k]);
    for (const earlier of [...basis, ...basis]) {
      const share = sumOfProducts(next, earlier);
      next = next.map((x, i) => x - share * earlier[i]);
    }
    const norm = Math.sqrt(sumOfProducts(next, next));
    if (k + 1 < count) jacobi.data[k * (count + 1) + 1] = norm;
    basis.push(next.map((x) => (norm > 0 ? x / norm : 0)));
  }
  const places = hermitianEigenvalues(scope, jacobi, true);
  return Array.from(places, (place, k) => ({ place, mass: total * jacobi.data[k * count] ** 2 }));
}
