"""A batch on processes of this machine."""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress

from fopfem.batches.worker import BatchJob, BatchResult, carry_out, crashed
from fopfem.models.broken_pipes import survive_broken_pipes


class _Worker:
    """A process of its own, so that a crash costs one run, and the caller's script is not imported again."""

    def __init__(self, threads: int) -> None:
        self._settings = {"NUMBA_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads)} | dict(os.environ)
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, job: BatchJob) -> BatchResult:
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        pipe = subprocess.PIPE
        process = self._process = self._process or subprocess.Popen(
            command, stdin=pipe, stdout=pipe, env=self._settings
        )
        assert process.stdin and process.stdout
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            return crashed(f"its process ended with status {process.returncode}; it may have run out of memory")

    def stop(self) -> None:
        process = self._process
        if process:
            self._process = None
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()


def cores() -> int:
    """Those that this process may use, which on a shared machine are fewer than it has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_processes(jobs: Iterator[BatchJob], count: int) -> Iterator[tuple[BatchJob, BatchResult]]:
    """The outcomes as they come."""
    survive_broken_pipes()
    workers = [_Worker(max(cores() // count, 1)) for _ in range(count)]
    idle = list(workers)
    busy: dict[Future[BatchResult], tuple[BatchJob, _Worker]] = {}
    with ThreadPoolExecutor(count) as pool:
        try:
            while True:
                while idle and (job := next(jobs, None)):
                    worker = idle.pop()
                    busy[pool.submit(worker.run, job)] = job, worker
                if not busy:
                    return
                for future in wait(busy, return_when=FIRST_COMPLETED).done:
                    finished, worker = busy.pop(future)
                    idle.append(worker)
                    yield finished, future.result()
        finally:
            for worker in workers:
                worker.stop()


def serve() -> None:
    """The main loop of a worker process. It runs jobs until the batch closes the pipe, or dies."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not reach the replies
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            pickle.dump(carry_out(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
