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

WORTH_A_THREAD = 200_000


_this_thread = threading.local()
_limiting = threading.Lock()


def _threads() -> int:
    """How many may be used. A worker of ``each`` starts none, as the cores are busy already."""
    return 1 if getattr(_this_thread, "is_worker", False) else int(numba.config.NUMBA_NUM_THREADS)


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


def each(function: Callable[[Any], Answer], items: Sequence[Any]) -> list[Answer]:
    """``function`` of each item, on several threads. The calls must write to no place in common."""
    threads = min(_threads(), len(items))
    if threads <= 1:
        return [function(item) for item in items]
    errors = np.geterr()

    def work(item: Any) -> Answer:
        _this_thread.is_worker = True
        with np.errstate(**errors):
            return function(item)

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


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
