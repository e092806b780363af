"""Burgers' equation by Fourier modes and fourth-order exponential time differencing (Cox and Matthews, 2002)."""

import time

import numpy as np
from scipy import fft


def spectral(start: np.ndarray, viscosity: float, end: float, steps: int) -> dict[str, object]:
    """The values at the start's even grid, at the time `end`."""
    began = time.perf_counter()
    count, step = len(start), end / steps
    wavenumbers = 2 * np.pi * np.arange(count // 2 + 1)
    exponents = -viscosity * step * wavenumbers**2
    # Means over a circle avoid the cancellation at small exponents.
    z = exponents[:, None] + np.exp(1j * np.pi * (np.arange(16) + 0.5) / 16)
    growth = np.exp(z)
    midway, first, middle, last = (
        step * weight.mean(axis=1).real
        for weight in (
            (np.exp(z / 2) - 1) / z,
            (growth * (4 - 3 * z + z**2) - 4 - z) / z**3,
            2 * (growth * (z - 2) + 2 + z) / z**3,
            (growth * (4 - z) - 4 - 3 * z - z**2) / z**3,
        )
    )
    half, whole, slope = np.exp(exponents / 2), np.exp(exponents), -0.5j * wavenumbers

    def advection(modes: np.ndarray) -> np.ndarray:
        return slope * fft.rfft(fft.irfft(modes, count) ** 2)

    modes = fft.rfft(start)
    for _ in range(steps):
        rate = advection(modes)
        guess = half * modes + midway * rate
        second = advection(guess)
        third = advection(half * modes + midway * second)
        fourth = advection(half * guess + midway * (2 * third - rate))
        modes = whole * modes + first * rate + middle * (second + third) + last * fourth
    return {"values": fft.irfft(modes, count), "time": 1000 * (time.perf_counter() - began)}
