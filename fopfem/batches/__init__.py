"""Many runs, gathered into one table."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.batches.cluster import on_cluster
from fopfem.batches.journal import Journal, JournalEntry
from fopfem.batches.local import cores, on_processes
from fopfem.batches.parameters import Row
from fopfem.batches.variants import Variant, variants
from fopfem.batches.worker import BatchJob, BatchResult
from fopfem.models.errors import FopfemError, InputError
from fopfem.models.log import Log
from fopfem.models.version import VERSION
from fopfem.postproc.content.table import Table
from fopfem.postproc.export.cells import require_table_name, write_tables
from fopfem.postproc.output import replacing, require_writable
from fopfem.postproc.store.file import origin_of
from fopfem.readers.model_file import open_model

Location = str | PathLike[str]


def batch(
    models: Location | Iterable[Location],
    table: Location | Iterable[Mapping[str, Any]] | None = None,
    *,
    output: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    save: Location | None = None,
    encoding: str | None = None,
    progress: Callable[[Row, int], None] | None = None,
) -> list[Row]:
    """Runs each model file, once for each row of ``table`` if there is one. A run that fails does not stop the rest.

    Args:
        models: The path of a model file, or several.
        table: A CSV or XLSX file, or dicts, with a row for each run. Each header is a key of the model, such as
            ``load_cases.storm.wave.height``, or ``name``. Bare numbers are SI, with angles in degrees.
        output: A ``.csv``, ``.xlsx`` or ``.json`` file for the rows. With it, a batch that was stopped resumes.
        workers: The number of local processes. By default, one a core.
        scheduler: The address of a Dask cluster to run on instead.
        save: A folder for each run's results file.
        encoding: That of the table and the models' files, where they are not UTF-8, such as ``"cp1251"``.
        progress: Called with each row as its run ends, and the number of runs.

    Returns:
        A dict for each run, in order: its ``name``, its parameters, its ``status`` (``ok``, ``bad input``,
        ``unstable`` or ``crashed``), a ``message``, and its main results in SI, with the unit in each header.

    Raises:
        InputError: If the table or the output cannot be used.
    """
    if workers is not None and (scheduler or workers < 1):
        raise InputError(f"workers = {workers} cannot be used", "Give 1 or more local workers, or a scheduler")
    paths = [Path(model) for model in ([models] if isinstance(models, str | PathLike) else models)]
    planned = variants(paths, table, encoding)
    inputs = [*paths, *([Path(table)] if isinstance(table, str | PathLike) else [])]
    if output is not None:
        require_table_name(Path(output))
        require_writable(Path(output), inputs)
    with Journal(None if output is None else Path(f"{output}.journal")) as journal:
        state = _Batch(planned, journal, _folder(save), inputs, {}, {}, progress or (lambda row, count: None))
        if state.folder:
            for variant in planned:
                require_writable(state.folder / variant.file_name, inputs)
        if scheduler:
            outcomes = on_cluster(state.jobs(), scheduler)
        else:
            outcomes = on_processes(state.jobs(), min(workers or cores(), len(planned)))
        for job, outcome in outcomes:
            state.finish(job, outcome)
        rows = [state.rows[index] for index in range(len(planned))]
        headers = tuple(dict.fromkeys(header for row in rows for header in row))
        rows = [{header: row.get(header) for header in headers} for row in rows]
        if output is not None:
            gathered = Table.with_headers(headers, [tuple(row.values()) for row in rows])
            write_tables(Path(output), {"batch": gathered}, tuple(inputs))
        if not any(row["status"] == "crashed" for row in rows):
            journal.discard()
    return rows


def _folder(name: Location | None) -> Path | None:
    if name is None:
        return None
    try:
        Path(name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"the folder cannot be made: {error.strerror}", "Name another", file=str(name)) from None
    return Path(name)


def _hash_of(path: Path) -> str | None:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


@dataclass
class _Batch:
    planned: list[Variant]
    journal: Journal
    folder: Path | None
    inputs: list[Path]
    rows: dict[int, Row]
    keys: dict[int, str]
    progress: Callable[[Row, int], None]

    def jobs(self) -> Iterator[BatchJob]:
        """The runs that are still to do. Each model is read here and sent whole, so workers need no shared disk."""
        for index, variant in enumerate(self.planned):
            log = Log()
            try:
                source = open_model(variant.source(), log, encoding=variant.encoding)
                variant.warn_of_new_cases(log)
            except FopfemError as error:
                self._record(index, {"status": "bad input", "message": str(error)})
                continue
            self.inputs += set(source.files) - set(self.inputs)
            model = source.model.model_dump_json(by_alias=True, exclude_unset=True)
            self.keys[index] = hashlib.sha256(f"{VERSION}\n{variant.name}\n{model}".encode()).hexdigest()
            done = self.journal.entries.get(self.keys[index])
            if done and (done.row["status"] != "ok" or self._has_file(index, done)):
                self._record(index, done.row)
            else:
                origin = origin_of(source.files, self.folder) if self.folder else None
                yield BatchJob(index, model, VERSION, origin, tuple(log.warnings), tuple(log.assumptions))

    def finish(self, job: BatchJob, outcome: BatchResult) -> None:
        entry = JournalEntry(outcome.row)
        if outcome.file is not None:
            with replacing(self._file(job.number), self.inputs) as scratch:
                scratch.write_bytes(outcome.file)
            entry = JournalEntry(outcome.row, hashlib.sha256(outcome.file).hexdigest())
        if outcome.row["status"] != "crashed":  # a crash may be the machine's fault, so it is tried again next time
            self.journal.add(self.keys[job.number], entry)
        self._record(job.number, outcome.row)

    def _has_file(self, index: int, done: JournalEntry) -> bool:
        """Whether the run needs no file, or the folder holds the very one that it saved."""
        return not self.folder or (done.file_hash is not None and _hash_of(self._file(index)) == done.file_hash)

    def _without_stale_file(self, index: int, row: Row) -> Row:
        """A run that has no results must not seem to have those of another model."""
        file_hash = _hash_of(self._file(index)) if self.folder else None
        if file_hash is None:
            return row
        if any(entry.file_hash == file_hash for entry in self.journal.entries.values()):
            with suppress(OSError):
                self._file(index).unlink()
                return row
        return row | {"message": f"{row['message']} ({self._file(index).name} is not from this run.)"}

    def _file(self, index: int) -> Path:
        assert self.folder
        return self.folder / self.planned[index].file_name

    def _record(self, index: int, row: Row) -> None:
        variant = self.planned[index]
        if row["status"] != "ok":
            row = self._without_stale_file(index, row)
        self.rows[index] = {"name": variant.name, **variant.shown, **row}
        self.progress(self.rows[index], len(self.planned))
