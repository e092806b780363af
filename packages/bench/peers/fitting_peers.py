import warnings

import numpy as np
import skrf
from scipy.interpolate import AAA
from skrf.vectorFitting import VectorFitting
from timing import timed

# Both warn when they stop short, which the errors in the table show.
warnings.simplefilter("ignore")


def aaa(points: np.ndarray, values: np.ndarray, tolerance: float) -> dict[str, float]:
    """The approximant with its poles, residues and zeros, as ours comes."""

    def approximate() -> AAA:
        fit = AAA(points, values, rtol=tolerance)
        fit.residues()
        fit.roots()
        return fit

    time, fit = timed(approximate)
    return {"time": time, "terms": len(fit.weights), "error": float(np.abs(fit(points) - values).max())}


def vector_fit(frequencies: np.ndarray, values: np.ndarray, poles: int | None) -> dict[str, float]:
    """With no count of poles, it finds one itself."""
    fit = VectorFitting(skrf.Network(frequency=skrf.Frequency.from_f(frequencies, unit="Hz"), s=values))
    if poles is None:
        time, _ = timed(fit.auto_fit)
    else:
        time, _ = timed(lambda: fit.vector_fit(n_poles_real=poles % 2, n_poles_cmplx=poles // 2))
    ports = range(values.shape[1])
    model = np.array([[fit.get_model_response(i, j, frequencies) for j in ports] for i in ports])
    error = np.sqrt(np.mean(np.abs(model.transpose(2, 0, 1) - values) ** 2))
    return {"time": time, "terms": fit.get_model_order(fit.poles), "error": float(error)}
