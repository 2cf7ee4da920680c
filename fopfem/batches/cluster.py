"""A batch on a Dask cluster."""

from collections.abc import Iterator
from typing import Any

from fopfem.batches.worker import BatchJob, BatchResult, carry_out, crashed
from fopfem.models.errors import InputError

CONNECT_SECONDS = 10
JOBS_A_THREAD = 2


def on_cluster(jobs: Iterator[BatchJob], address: str) -> Iterator[tuple[BatchJob, BatchResult]]:
    """The outcomes as they come. Dask gives the runs of a worker that dies to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("a scheduler needs dask.distributed", "Run pip install distributed") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}", "Check the address") from None
    with client:
        pending = as_completed(loop=client.loop)
        sent = dict[Any, BatchJob]()
        while True:
            # A few at a time, so that a large batch is never all in memory.
            room = JOBS_A_THREAD * max(sum(client.nthreads().values()), 1)
            while len(sent) < room and (job := next(jobs, None)):
                future = client.submit(carry_out, job, pure=False)
                sent[future.key] = job
                pending.add(future)
            if not sent:
                return
            future = next(pending)
            try:
                outcome = future.result()
            except Exception as error:  # a run that kills every worker it is given, or a lost scheduler
                outcome = crashed(f"{type(error).__name__}: {error}")
            yield sent.pop(future.key), outcome
            if client.status != "running":
                raise InputError(f"the scheduler at {address} has gone", "Start it again, and the batch will resume")
