import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def timed(action: Callable[[], Result]) -> tuple[float, Result]:
    """The milliseconds that one call takes, and its result."""
    start = time.perf_counter()
    result = action()
    return 1000 * (time.perf_counter() - start), result
