"""Run the benchmarks whose names hold any of the given words: ``python -m benchmarks [WORD ...]``.

Each run has a new process, so caches are cold. The time leaves imports out; the peak memory includes them.
A benchmark's docstring names its work, and what it returns is printed beside the figures.
"""

import argparse
import importlib
import multiprocessing
import pkgutil
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks._measure import measure


def benchmarks() -> Iterator[Callable[[], object]]:
    for found in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if not found.name.startswith("_"):
            module = importlib.import_module(f"benchmarks.{found.name}")
            yield from (function for name, function in vars(module).items() if name.startswith("bench_"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=3, help="runs of which the median is taken")
    arguments = parser.parse_args()
    print("| work | seconds | peak MB | result |\n|---|---|---|---|")
    for function in benchmarks():
        name = f"{function.__module__}.{function.__name__}"
        if arguments.words and not any(word in name for word in arguments.words):
            continue
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
            seconds, megabytes, results = zip(*pool.map(measure, [function] * arguments.runs), strict=True)
        row = (
            f"| {function.__doc__} | {statistics.median(seconds):.3g} | {max(megabytes):.0f} | {results[0]} |"
        )
        print(row, flush=True)


if __name__ == "__main__":
    main()
