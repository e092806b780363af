from collections.abc import Callable

import nifty_ls
import numpy as np
from astropy.timeseries import LombScargle
from timing import timed

problem: dict[str, np.ndarray] = {}


def load(times: np.ndarray, values: np.ndarray, errors: np.ndarray, frequency: np.ndarray, checked: np.ndarray) -> None:
    """Keeps the series, and computes the power at the checked frequencies directly, in extended precision."""
    problem.update(times=times, values=values, errors=errors, frequency=frequency, checked=checked.astype(int))
    problem["exact"] = np.array([exact_power(f) for f in frequency[problem["checked"]]], dtype=float)


def exact_power(frequency: float) -> np.longdouble:
    t, y, errors = (problem[name].astype(np.longdouble) for name in ("times", "values", "errors"))
    weights = errors**-2 / np.sum(errors**-2)
    phase = 8 * np.arctan(np.longdouble(1)) * (frequency * (t - t[0]) % 1)
    y, c, s = (column - weights @ column for column in (y, np.cos(phase), np.sin(phase)))
    s -= c * (weights @ (c * s)) / (weights @ c**2)
    return sum((weights @ (y * wave)) ** 2 / (weights @ wave**2) for wave in (c, s)) / (weights @ y**2)


def error_of(power: np.ndarray) -> float:
    """The largest absolute error among the checked frequencies."""
    return float(np.max(np.abs(power[problem["checked"]] - problem["exact"])))


def run(name: str) -> list[float]:
    """The milliseconds that one of the peers takes with its defaults, and its error."""
    t, y, dy, f = (problem[key] for key in ("times", "values", "errors", "frequency"))
    peers: dict[str, Callable[[], np.ndarray]] = {
        "astropy": lambda: LombScargle(t, y, dy).power(f, method="fast", assume_regular_frequency=True),
        "nifty": lambda: nifty_ls.lombscargle(t, y, dy, fmin=f[0], fmax=f[-1], Nf=len(f), nthreads=1).power,
    }
    milliseconds, power = timed(peers[name])
    return [milliseconds, error_of(power)]
