import ctypes
import functools
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from timing import timed

RASTER = 4096


@functools.cache
def library() -> ctypes.CDLL:
    """The closed form, compiled for this machine."""
    with tempfile.TemporaryDirectory() as folder:
        target = str(Path(folder) / "closed_form.so")
        source = str(Path(__file__).with_name("closed_form.c"))
        subprocess.run(["cc", "-O3", "-fno-math-errno", "-shared", "-fPIC", source, "-o", target, "-lm"], check=True)
        return ctypes.CDLL(target)


def compare(rectangles: np.ndarray, triangles: np.ndarray, ours: np.ndarray, samples: int) -> dict[str, float]:
    """Sums the closed form at up to `samples` modes. Gives its time for all modes, our error and a raster's."""
    size = ours.shape[0]
    rows, columns = pick_modes(size, samples)
    m, n = (rows - size // 2).astype(float), (columns - size // 2).astype(float)
    exact = np.empty(len(m), complex)
    arguments = [rectangles.size // 4, rectangles.ctypes, triangles.size // 6, triangles.ctypes, len(m)]
    closed_form = library().closed_form
    milliseconds, _ = timed(lambda: closed_form(*arguments, m.ctypes, n.ctypes, exact.ctypes))

    image = rasterise(rectangles.reshape(-1, 4), triangles.reshape(-1, 3, 2))
    half_pixel = np.exp(-1j * np.pi * (m + n) / RASTER)
    rastered = np.fft.fft2(image)[m.astype(int), n.astype(int)] * half_pixel / RASTER**2
    return {
        "closedForm": milliseconds * size**2 / len(m),
        "error": float(np.abs(ours[rows, columns] - exact).max()),
        "rasterError": float(np.abs(rastered - exact).max()),
    }


def pick_modes(size: int, samples: int) -> tuple[np.ndarray, np.ndarray]:
    """Every mode, or the 7 by 7 around zero, where errors are largest, and the rest at random."""
    if samples >= size**2:
        return np.divmod(np.arange(size**2), size)
    near = np.indices((7, 7)).reshape(2, -1) + size // 2 - 3
    rows, columns = np.hstack([near, np.random.default_rng(1).integers(size, size=(2, samples - 49))])
    return rows, columns


def rasterise(rectangles: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """The count of shapes at the centre of each pixel."""
    image = np.zeros((RASTER, RASTER))
    for x0, y0, x1, y1 in np.rint(rectangles * RASTER).astype(int).tolist():
        image[x0:x1, y0:y1] += 1
    for corners in triangles * RASTER:
        (x0, y0), (x1, y1) = np.rint(corners.min(axis=0)).astype(int), np.rint(corners.max(axis=0)).astype(int)
        x, y = np.arange(x0, x1)[:, None] + 0.5, np.arange(y0, y1) + 0.5
        inside = np.ones((x1 - x0, y1 - y0), bool)
        for (ax, ay), (bx, by) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            inside &= (bx - ax) * (y - ay) >= (by - ay) * (x - ax)
        image[x0:x1, y0:y1] += inside
    return image
