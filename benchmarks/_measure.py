"""One timed run. It has its own module so that a new process can import it."""

import resource
import sys
import time
from collections.abc import Callable


def measure(function: Callable[[], object]) -> tuple[float, float, str]:
    """The seconds that a call takes, the process's peak megabytes, and the result as text."""
    start = time.perf_counter()
    result = function()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        seconds,
        peak / (2**20 if sys.platform == "darwin" else 2**10),
        "" if result is None else str(result),
    )
