"""FINUFFT and ducc0 on one problem at a time, each from the arrays that suit it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import ducc0
import finufft
import numpy as np
from timing import timed

# FINUFFT otherwise refuses a tolerance below its own rounding floor, which the long lines have.
FINUFFT_OPTIONS = {"allow_tol_too_small": 1, "showwarn": 0}


@dataclass
class Problem:
    kind: int
    modes: tuple[int, ...]
    points: list[np.ndarray]
    frequencies: list[np.ndarray]
    data: np.ndarray
    tolerance: float
    point_rows: np.ndarray
    frequency_rows: np.ndarray | None
    plans: dict[str, tuple[Callable[[], object], np.ndarray]] = field(default_factory=dict)

    def new_output(self) -> np.ndarray:
        return np.empty(self.modes if self.kind == 1 else len(self.points[0]), self.data.dtype)


problem: Problem


def load(
    kind: int,
    modes: list[int],
    points: list[np.ndarray],
    frequencies: list[np.ndarray],
    data: np.ndarray,
    tolerance: float,
) -> None:
    global problem
    frequency_rows = np.stack(frequencies, axis=1) if frequencies else None
    problem = Problem(
        kind, tuple(modes), points, frequencies, data, tolerance, np.stack(points, axis=1), frequency_rows
    )


def call_finufft(p: Problem, threads: int) -> np.ndarray:
    function = getattr(finufft, f"nufft{len(p.modes)}d{p.kind}")
    last = [p.modes] if p.kind == 1 else p.frequencies
    return function(*p.points, p.data, *last, eps=p.tolerance, nthreads=threads, **FINUFFT_OPTIONS)


def call_ducc(p: Problem, threads: int) -> np.ndarray:
    common = {"epsilon": p.tolerance, "nthreads": threads, "forward": p.kind == 2}
    if p.kind == 1:
        return ducc0.nufft.nu2u(points=p.data, coord=p.point_rows, out=p.new_output(), **common)
    if p.kind == 2:
        return ducc0.nufft.u2nu(grid=p.data, coord=p.point_rows, **common)
    return ducc0.nufft.experimental.nu2nu(points_in=p.data, coord_in=p.point_rows, coord_out=p.frequency_rows, **common)


def call(library: str, threads: int) -> float:
    function = call_finufft if library == "finufft" else call_ducc
    return timed(lambda: function(problem, threads))[0]


def plan_finufft(p: Problem, out: np.ndarray) -> Callable[[], object]:
    size = len(p.modes) if p.kind == 3 else p.modes
    plan = finufft.Plan(p.kind, size, eps=p.tolerance, dtype=p.data.dtype, nthreads=1, **FINUFFT_OPTIONS)
    plan.setpts(*p.points, **dict(zip("stu", p.frequencies, strict=False)))
    return lambda: plan.execute(p.data, out=out)


def plan_ducc(p: Problem, out: np.ndarray) -> Callable[[], object]:
    common = {"epsilon": p.tolerance, "nthreads": 1}
    if p.kind == 3:
        free = ducc0.nufft.experimental.plan3(coord_in=p.point_rows, coord_out=p.frequency_rows, **common)
        return lambda: free.exec(forward=False, points_in=p.data, points_out=out)
    plan = ducc0.nufft.plan(nu2u=p.kind == 1, coord=p.point_rows, grid_shape=p.modes, **common)
    if p.kind == 1:
        return lambda: plan.nu2u(forward=False, points=p.data, out=out)
    return lambda: plan.u2nu(forward=True, grid=p.data, out=out)


def make_plan(library: str) -> None:
    out = problem.new_output()
    out.fill(0)
    problem.plans[library] = ((plan_finufft if library == "finufft" else plan_ducc)(problem, out), out)


def execute(library: str) -> float:
    return timed(problem.plans[library][0])[0]


def sample(library: str, chosen: list[int]) -> np.ndarray:
    """Some of the outputs of the plan's last execution."""
    return problem.plans[library][1].ravel()[chosen]
