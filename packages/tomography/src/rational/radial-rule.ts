import { gaussRule } from '@offgrid/core-wasm/internal';

/**
 * Σ weights[q] cos(b · nodes[q]) ≈ ∫₀¹ ρ cos(bρ) dρ for every b up to `bandLimit`. With the nodes' mirror images it is a
 * rule for band-limited functions on a diameter, against the weight |ρ|.
 *
 * Gauss's rule for polynomials crowds its nodes at the rim, and needs π of them for each wavelength. The map
 * ρ ∝ arcsin(αx) of Kosloff and Tal-Ezer spreads them to little more than 2, as a Gauss rule for exponentials would,
 * with no eigenproblem of that size to solve.
 */
export function radialRule(bandLimit: number, tolerance: number): { nodes: Float64Array; weights: Float64Array } {
  const digits = Math.max(3, -Math.log(tolerance) - 2);
  // For α = sech δ the wave is like a polynomial of degree k = b / arcsin α, and the error of n nodes is
  // exp(−δ √(16n² − k²)). This δ makes n least.
  const delta = Math.min(2, Math.cbrt((Math.PI ** 3 * digits ** 2) / (8 * bandLimit ** 2)));
  const alpha = 1 / Math.cosh(delta);
  const arc = Math.asin(alpha);
  // Gauss's rule for the weight |x| is Legendre's in x².
  const squares = gaussRule(Math.ceil(Math.hypot(bandLimit / arc, digits / delta) / 4 + 0.5));
  const nodes = squares.nodes.map((square) => Math.asin(alpha * Math.sqrt(square)) / arc);
  const weights = squares.nodes.map((square, q) => {
    const slope = alpha / (arc * Math.sqrt(1 - alpha * alpha * square));
    return (squares.weights[q] * nodes[q] * slope) / (2 * Math.sqrt(square));
  });
  return { nodes, weights };
}
