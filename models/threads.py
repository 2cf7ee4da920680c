"""Spreading work over the cores."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from threadpoolctl import ThreadpoolController

Answer = TypeVar("Answer")
Other = TypeVar("Other")

WORTH_A_THREAD = 200_000


_own = threading.local()
_limiting = threading.Lock()


def _threads() -> int:
    """How many this thread may use, with itself. Work that runs beside other work has a share of them."""
    share: list[int] | None = getattr(_own, "share", None)
    return share[0] if share else int(numba.config.NUMBA_NUM_THREADS)


def _within(share: list[int], job: Callable[[], Answer]) -> Answer:
    before, _own.share = getattr(_own, "share", None), share
    try:
        return job()
    finally:
        _own.share = before


def in_parallel(function: Callable[..., None], count: int, work: int, *arguments: Any) -> None:
    """Calls ``function(first, last, *arguments)`` on stretches of ``range(count)``, side by side.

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


def each(function: Callable[[Any], Answer], items: Sequence[Any]) -> list[Answer]:
    """``function`` of each item, on several threads. The calls must write to no place in common."""
    threads = min(_threads(), len(items))
    if threads <= 1:
        return [function(item) for item in items]
    errors = np.geterr()

    def one(item: Any) -> Answer:
        with np.errstate(**errors):
            return _within([1], lambda: function(item))

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(one, items))


def side_by_side(first: Callable[[], Answer], second: Callable[[], Other]) -> tuple[Answer, Other]:
    """The answers of two jobs that share nothing but what they read. If both fail, the first one's error is raised.

    Each has half the threads, and all once the other has ended. Work whose rounding depends on their number must use
    ``steady_threads``.
    """
    threads = _threads()
    if threads < 2:
        return first(), second()
    shares = [[count, count] for count in (threads - threads // 2, threads // 2)]  # now, and at the start

    def run(side: int, job: Callable[[], Any]) -> Any:
        try:
            return _within(shares[side], job)
        finally:
            shares[1 - side][0] = threads

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(run, 1, second)
        return run(0, first), other.result()


def steady_threads(job: Callable[[], Answer]) -> Answer:
    """The answer of a job on a number of threads that does not depend on when the work beside it ends."""
    share: list[int] | None = getattr(_own, "share", None)
    return _within([share[-1]], job) if share else job()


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
    return libraries.select(filepath=[one["filepath"] for one in libraries.info() if "cvxopt" not in one["filepath"]])
