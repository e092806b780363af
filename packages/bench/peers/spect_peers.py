import numpy as np
from scipy import sparse
from timing import timed


def rotation(size: int, angle: float) -> sparse.csr_matrix:
    """Takes an image's pixels to samples along the view's rays, with the camera at the top."""
    half = size // 2
    s, t = np.meshgrid(half - np.arange(size), np.arange(size) - half, indexing="ij")
    row = (half - t * np.sin(angle) - s * np.cos(angle)).ravel()
    column = (half + t * np.cos(angle) - s * np.sin(angle)).ravel()
    matrix = sparse.csr_matrix((size * size, size * size), dtype=np.float32)
    for r in (np.floor(row), np.floor(row) + 1):
        for c in (np.floor(column), np.floor(column) + 1):
            inside = np.flatnonzero((r >= 0) & (r < size) & (c >= 0) & (c < size))
            weights = ((1 - abs(row - r)) * (1 - abs(column - c)))[inside].astype(np.float32)
            matrix += sparse.csr_matrix((weights, (inside, (r * size + c)[inside].astype(int))), shape=matrix.shape)
    return matrix


def rotating_osem(
    counts: np.ndarray, maps: np.ndarray, angles: np.ndarray, pixel_size: float, iterations: int, subsets: int
) -> dict[str, float | np.ndarray]:
    slices, views, size = counts.shape
    turns = [rotation(size, angle) for angle in angles]
    backs = [turn.T.tocsr() for turn in turns]

    def transmission(view: int, per_pixel: np.ndarray) -> np.ndarray:
        along = (turns[view] @ per_pixel).reshape(size, size, slices)
        return np.exp(along / 2 - np.cumsum(along, axis=0))

    def solve() -> np.ndarray:
        per_pixel = np.ascontiguousarray(maps.reshape(slices, -1).T) * np.float32(pixel_size)
        measured = np.ascontiguousarray(counts.transpose(1, 2, 0))
        weights = [transmission(view, per_pixel) for view in range(views)]
        groups = [range(first, views, subsets) for first in range(subsets)]
        seen = [sum(backs[view] @ weights[view].reshape(-1, slices) for view in group) for group in groups]
        image = np.ones_like(per_pixel)
        for _ in range(iterations):
            for group, sensitivity in zip(groups, seen, strict=True):
                update = np.zeros_like(image)
                for view in group:
                    turned = (turns[view] @ image).reshape(size, size, slices)
                    expected = np.einsum("ijk,ijk->jk", turned, weights[view])
                    update += backs[view] @ (weights[view] * (measured[view] / (expected + 1e-12))).reshape(-1, slices)
                image *= update / (sensitivity + 1e-12)
        return np.ascontiguousarray(image.T / np.float32(pixel_size)).reshape(slices, size, size)

    time, image = timed(solve)
    return {"time": time, "image": image}
