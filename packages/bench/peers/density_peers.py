import numpy as np
from KDEpy import FFTKDE
from scipy.ndimage import map_coordinates
from scipy.stats import gaussian_kde
from timing import timed

problem: dict[str, np.ndarray] = {}


def load(samples: np.ndarray, points: np.ndarray) -> None:
    """Keeps both, as rows."""
    problem.update(samples=samples, points=points)


def with_scipy(count: int) -> list[float | np.ndarray]:
    """The milliseconds for the first points, and the density there."""
    return list(timed(lambda: gaussian_kde(problem["samples"].T)(problem["points"][:count].T)))


def with_kdepy(grid: int) -> list[float | np.ndarray]:
    """The milliseconds for all points, with this many nodes along each axis, and the density there."""
    return list(timed(lambda: binned_density(problem["samples"], problem["points"], grid)))


def binned_density(samples: np.ndarray, points: np.ndarray, grid: int) -> np.ndarray:
    count, d = samples.shape
    # KDEpy's kernel is round, so it works in coordinates where Scott's is.
    root = np.linalg.cholesky(np.atleast_2d(np.cov(samples.T))) * count ** (-1 / (d + 4))
    whiten = np.linalg.inv(root).T
    nodes, values = FFTKDE(bw=1).fit(samples @ whiten).evaluate((grid,) * d)
    places = (points @ whiten - nodes[0]) / (nodes[-1] - nodes[0]) * (grid - 1)
    return map_coordinates(values.reshape((grid,) * d), places.T, order=1) / np.linalg.det(root)
