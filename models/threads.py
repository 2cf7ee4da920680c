"""Spreading work over the cores."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from threadpoolctl import ThreadpoolController

from fopfem.models.constants import Array

Answer = TypeVar("Answer")

WORTH_A_THREAD = 200_000


_this_thread = threading.local()
_limiting = threading.Lock()


def _threads() -> int:
    """For ``in_parallel``. It is one within ``each``, so that rounding does not depend on which cores are idle."""
    return 1 if getattr(_this_thread, "idle_cores", None) else int(numba.config.NUMBA_NUM_THREADS)


def in_parallel(function: Callable[..., None], count: int, work: int, *arguments: Any) -> None:
    """Calls ``function(first, last, *arguments)`` on stretches of ``range(count)``, on several threads.

    ``work`` is roughly the number of operations in all. ``NUMBA_NUM_THREADS`` limits the threads.
    """
    threads = min(_threads(), count, work // WORTH_A_THREAD)
    if threads <= 1:
        function(0, count, *arguments)
        return
    marks = [count * share // threads for share in range(threads + 1)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(function, marks[share], marks[share + 1], *arguments) for share in range(1, threads)]
        function(0, marks[1], *arguments)
        for other in others:
            other.result()


class _IdleCores:
    """Their count, which the calls of ``each`` within one another share. It never makes a thread wait."""

    def __init__(self, count: int) -> None:
        self._count, self._lock = count, threading.Lock()

    def take(self) -> bool:
        with self._lock:
            is_idle = self._count > 0
            self._count -= is_idle
            return is_idle

    def add(self, count: int) -> None:
        with self._lock:
            self._count += count


def each(function: Callable[[Any], Answer], items: Sequence[Any]) -> list[Answer]:
    """``function`` of each item, on several threads. The calls must write to no place in common.

    A call within another takes up the cores that the outer one has left idle, so that a long item does not end alone.
    If several items fail, the error is that of the first.
    """
    if min(numba.config.NUMBA_NUM_THREADS, len(items)) <= 1:
        return [function(item) for item in items]
    outer = getattr(_this_thread, "idle_cores", None)
    idle = outer or _IdleCores(numba.config.NUMBA_NUM_THREADS - 1)
    errors, waiting = np.geterr(), deque(enumerate(items))
    outcomes: list[Future[Answer]] = [Future() for _ in items]

    def start_thread() -> None:
        try:
            pool.submit(work)
        except RuntimeError:  # the last item was taken meanwhile and the pool has closed, or no thread can be had
            idle.add(1)

    def work() -> None:
        """Takes items until none is left, and then gives up its core."""
        _this_thread.idle_cores = idle
        try:
            for index, item in _taken_from(waiting):
                if waiting and idle.take():
                    start_thread()
                try:
                    with np.errstate(**errors):
                        outcomes[index].set_result(function(item))
                except Exception as error:
                    outcomes[index].set_exception(error)
                    return
        finally:
            waiting.clear()
            idle.add(1)

    try:
        with ThreadPoolExecutor(len(items)) as pool:
            work()
    finally:
        idle.add(-1)
        _this_thread.idle_cores = outer
    return [outcome.result(timeout=0) for outcome in outcomes]


def _taken_from(waiting: deque[Any]) -> Iterator[Any]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def product(left: Array, right: Array) -> Array:
    """``left @ right`` of two matrices, on threads of ours: those of BLAS would spin beside the kernels."""
    answer = np.empty((len(left), right.shape[1]))

    def some_rows(low: int, high: int) -> None:
        np.matmul(left[low:high], right, out=answer[low:high])

    def some_columns(low: int, high: int) -> None:
        np.matmul(left, right[:, low:high], out=answer[:, low:high])

    work = max(left.size, right.size) // 4
    if len(left) > right.shape[1]:
        in_parallel(some_rows, len(left), work)
    else:
        in_parallel(some_columns, right.shape[1], work)
    return answer


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Limits the BLAS of numpy and scipy, whose idle threads spin and starve the kernels on a busy machine.

    The limit is the whole process's. Of runs that overlap only the first sets it, or the last would keep it for ever.
    """
    if not _limiting.acquire(blocking=False):
        yield
        return
    try:
        with _blas().limit(limits=count):
            yield
    finally:
        _limiting.release()


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  loads its library

    libraries = ThreadpoolController().select(user_api="blas")
    paths = [library["filepath"] for library in libraries.info()]
    return libraries.select(filepath=[path for path in paths if "cvxopt" not in path])
