"""The time budget of a decision."""

import ctypes
import math
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from symrel.algebra.numbers import read_exact
from symrel.errors import InputError, brief

DEFAULT_SECONDS = 10
SPENT = "the budget ran out"
_GRACE = 0.1  # seconds between the deadline and an interruption
_Result = TypeVar("_Result")
_deadline = ContextVar("symrel_deadline", default=math.inf)


class OutOfTime(BaseException):
    """The budget is spent. Not an Exception, so that no library in between swallows it."""


def read_budget(budget: object) -> float:
    """Read a positive number of seconds."""
    seconds = read_exact(budget, "budget")
    if not (seconds.is_Rational and seconds > 0):
        raise InputError(f"budget must be a positive number of seconds, not {brief(budget)}")
    return float(min(seconds, 10**6))


def tick() -> None:
    """Stop here if the budget is spent."""
    if time.monotonic() > _deadline.get():
        raise OutOfTime


def seconds_left() -> float:
    """What remains of the budget now in force."""
    return _deadline.get() - time.monotonic()


def within(seconds: float, work: Callable[[], _Result]) -> _Result | None:
    """The result of ``work``, or None if it takes longer than ``seconds``. Budgets nest."""
    outer = _deadline.get()
    watchdog = _Watchdog(seconds) if outer == math.inf else None
    token = _deadline.set(min(outer, time.monotonic() + seconds))
    try:
        try:
            if watchdog:
                watchdog.start()
            return work()
        finally:
            if watchdog:
                watchdog.disarm()
    except OutOfTime:
        if time.monotonic() > outer:
            raise
        return None
    finally:
        if watchdog:
            watchdog.disarm()  # again: the interruption may have landed in the first call
        _deadline.reset(token)


class _Watchdog(threading.Thread):
    """Interrupts code that never calls `tick`, such as sympy's. Unlike a signal, it serves any thread."""

    def __init__(self, seconds: float) -> None:
        super().__init__(daemon=True)
        self._seconds = seconds
        self._watched = threading.get_ident()
        self._imports = self._open_imports()
        self._finished = threading.Event()
        self._guard = threading.Lock()

    def run(self) -> None:
        delay = self._seconds + _GRACE
        while not self._finished.wait(delay):
            delay = _GRACE
            with self._guard:
                # An interrupted import would leave a module half made.
                if not self._finished.is_set() and self._open_imports() <= self._imports:
                    thread = ctypes.c_ulong(self._watched)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))
                    return

    def disarm(self) -> None:
        with self._guard:
            self._finished.set()

    def _open_imports(self) -> int:
        frames = traceback.walk_stack(sys._current_frames()[self._watched])
        return sum("importlib._bootstrap" in frame.f_code.co_filename for frame, _ in frames)
