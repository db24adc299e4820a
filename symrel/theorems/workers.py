"""Sending work to an executor: what travels, and the default pool of processes."""

import io
import pickle
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, get_args

import sympy

from symrel.algebra.numbers import read_integer
from symrel.errors import InputError, brief
from symrel.proof.verdict import relation
from symrel.size import Unit, limit, limits


def pack(value: object) -> bytes:
    """A pickle that holds lambdas and a notebook's functions, and leaves relations unevaluated."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, sympy.Rel):
                return relation, (part.lhs, part.rel_op, part.rhs)
            return super().reducer_override(part)

    stream = io.BytesIO()
    Pickler(stream).dump(value)
    return stream.getvalue()


class Workers:
    """Where calls run: on the caller's executor, or on local processes that start with the first call."""

    def __init__(self, executor: Any, workers: object) -> None:
        if hasattr(executor, "get_executor"):  # a Dask client
            workers = workers or max(1, sum(executor.nthreads().values()))
            executor = executor.get_executor(pure=False)
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {brief(executor)}")
        if workers is None:
            from loky import cpu_count

            workers = getattr(executor, "_max_workers", None) or cpu_count()
        self.count = read_integer(workers, "workers", minimum=1)
        self.are_local = executor is None
        self._executor: Any = executor
        self._pending: set[Future[bytes]] = set()

    def submit(self, function: Callable[..., Any], *arguments: object) -> "Future[Any]":
        """A future for `result_of`. With no executor given, a call that cannot travel is made at once."""
        try:
            call = pack((function, arguments, {unit: limit(unit) for unit in get_args(Unit)}))
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            if not self.are_local:
                raise InputError(f"this cannot be sent to a worker ({error}); give no executor") from error
            done: Future[Any] = Future()
            done.set_result([function(*arguments)])
            return done
        if self._executor is None:
            # Unlike the standard pools, loky's neither forks threads nor runs the caller's script again.
            from loky import ProcessPoolExecutor

            self._executor = ProcessPoolExecutor(self.count, initializer=_ignore_interruptions)
        try:
            future: Future[bytes] = self._executor.submit(_call, call)
        except RuntimeError as error:  # a worker has died, or the executor was shut down
            future = Future()
            future.set_exception(error)
        self._pending = {other for other in self._pending if not other.done()} | {future}
        return future

    @contextmanager
    def running(self) -> Iterator[None]:
        """On leaving, drop the calls that are left. The caller's executor stays open."""
        try:
            yield
        finally:
            if not self.are_local:
                for future in self._pending:
                    future.cancel()
            elif self._executor is not None:
                self._executor.shutdown(kill_workers=True)
                self._executor = None


def result_of(future: "Future[Any]") -> Any:
    """What the call returned."""
    result = future.result()
    return pickle.loads(result) if isinstance(result, bytes) else result[0]


def _call(call: bytes) -> bytes:
    function, arguments, sizes = pickle.loads(call)
    with limits(**sizes):
        return pack(function(*arguments))


def _ignore_interruptions() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
