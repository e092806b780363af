import ducc0
import numpy as np
from timing import timed

arrays: dict[str, np.ndarray] = {}


def load(a: np.ndarray, ours: np.ndarray) -> float:
    """Keeps the input, and gives the relative difference between our transform of it and ducc0's."""
    arrays.update(a=a, out=ducc0.fft.c2c(a))
    return float(np.linalg.norm(ours - arrays["out"]) / np.linalg.norm(arrays["out"]))


def transform(reuse: bool) -> float:
    return timed(lambda: ducc0.fft.c2c(arrays["a"], out=arrays["out"] if reuse else None, nthreads=1))[0]
