"""A progress bar for long work: in a terminal and in Jupyter, and never in a pipe."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_PATIENCE = 2.0  # seconds before a bar appears
_is_showing = ContextVar("symrel_progress", default=False)


def progress(
    items: Iterable[T], what: str, total: int | None = None, *, patience: float = _PATIENCE
) -> Iterator[T]:
    """The items, with a bar once they have taken ``patience`` seconds. Only the outermost loop gets one."""
    if _is_showing.get() or not _is_watched():
        return iter(items)
    return _with_bar(items, what, total, patience)


def _is_watched() -> bool:
    stream = sys.stderr
    return stream is not None and (stream.isatty() or type(stream).__module__.startswith("ipykernel"))


def _with_bar(items: Iterable[T], what: str, total: int | None, patience: float) -> Iterator[T]:
    due = time.monotonic() + patience
    bar: Any = None
    _is_showing.set(True)
    try:
        for done, item in enumerate(items):
            if bar is not None:
                bar.update()
            elif time.monotonic() >= due:
                from tqdm import tqdm

                bar = tqdm(desc=what, total=total, initial=done, leave=False, unit="", dynamic_ncols=True)
            yield item
    finally:
        _is_showing.set(False)
        if bar is not None:
            bar.close()
