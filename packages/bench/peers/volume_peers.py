"""Writes a scan as a beamline would, and reads volumes back as their users would."""

from pathlib import Path

import h5py
import numpy as np
import tifffile
import zarr

FLAT, DARK = 50000.0, 100.0
# Gaussians as x, y and deviation, in widths of the detector, and the attenuation along a diameter.
BLOBS = [(0.0, 0.0, 0.09, 0.8), (0.15, -0.1, 0.02, 0.3), (-0.2, 0.12, 0.01, 0.2)]


def strengths(rows: int) -> np.ndarray:
    """Each row has its own multiple of the blobs, so a slice in the wrong place shows."""
    return (0.5 + (np.arange(rows) * 0.618 % 1)).astype(np.float32)


def write_scan(path: str, rows: int, views: int, width: int) -> int:
    """Data Exchange: 16-bit counts, one chunk to a frame. Gives the file's size."""
    degrees = np.arange(views) * 180 / views
    t = (np.arange(width) - width // 2) / width
    scale = strengths(rows)[:, None]
    with h5py.File(path, "w") as file:
        data = file.create_dataset("exchange/data", (views, rows, width), "u2", chunks=(1, rows, width))
        for view, angle in enumerate(np.radians(degrees)):
            line = sum(
                a * np.exp(-(((t - x * np.cos(angle) - y * np.sin(angle)) / s) ** 2) / 2) for x, y, s, a in BLOBS
            )
            data[view] = (DARK + 0.5 + (FLAT - DARK) * np.exp(-scale * line.astype(np.float32))).astype(np.uint16)
        file["exchange/data_white"] = np.full((4, rows, width), FLAT, np.uint16)
        file["exchange/data_dark"] = np.full((4, rows, width), DARK, np.uint16)
        file["exchange/theta"] = degrees
        file["exchange/theta"].attrs["units"] = "degrees"
    return Path(path).stat().st_size


def exact_slice(width: int) -> np.ndarray:
    x = (np.arange(width) - width // 2) / width
    return sum(
        a / (s * width * np.sqrt(2 * np.pi)) * np.exp(-((x - x0) ** 2 + (-x[:, None] - y0) ** 2) / (2 * s * s))
        for x0, y0, s, a in BLOBS
    )


def read_back(store: str, series: str) -> dict[str, object]:
    """Opens both outputs, and compares them with each other and with the closed form, as a share of its peak."""
    group = zarr.open_group(store, mode="r")
    volume = group[group.attrs["multiscales"][0]["datasets"][0]["path"]]
    pages = tifffile.imread(sorted(str(path) for path in Path(series).glob("*.tif")))
    exact = exact_slice(volume.shape[-1])
    errors = [np.abs(volume[row] / scale - exact).max() for row, scale in enumerate(strengths(volume.shape[0]))]
    return {
        "zarrShape": volume.shape,
        "tiffShape": pages.shape,
        "areEqual": all(np.array_equal(volume[row], page) for row, page in enumerate(pages)),
        "error": np.max(errors) / exact.max(),
    }
