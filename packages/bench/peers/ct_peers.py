import astra
import numpy as np
from skimage.transform import iradon
from timing import timed

Timed = dict[str, float | np.ndarray]


def scikit_image(sinogram: np.ndarray, angles: np.ndarray, filter_name: str) -> Timed:
    columns = np.ascontiguousarray(sinogram.T)
    time, image = timed(lambda: iradon(columns, np.degrees(angles), filter_name=filter_name))
    return {"time": time, "image": np.ascontiguousarray(image)}


def astra_fbp(sinogram: np.ndarray, angles: np.ndarray) -> Timed:
    """ASTRA's CPU FBP with its linear projector. Its axis is midway along the detector."""
    size = sinogram.shape[1]
    # For an even size, this window puts ASTRA's pixel centres on ours.
    half = size / 2
    volume = astra.create_vol_geom(size, size, -half - 0.5, half - 0.5, -half + 0.5, half + 0.5)
    rays = astra.create_proj_geom("parallel", 1.0, size, angles)
    projector = astra.create_projector("linear", rays, volume)
    source = astra.data2d.create("-sino", rays, sinogram)
    target = astra.data2d.create("-vol", volume)
    settings = {"type": "FBP", "ProjectorId": projector, "ProjectionDataId": source, "ReconstructionDataId": target}
    algorithm = astra.algorithm.create(settings)
    time, _ = timed(lambda: astra.algorithm.run(algorithm))
    image = astra.data2d.get(target)
    astra.algorithm.delete(algorithm)
    astra.data2d.delete([source, target])
    astra.projector.delete(projector)
    return {"time": time, "image": image}
