"""Earthquake records: PEER AT2 files with either header, plain columns, and samples written several to a line."""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, Item, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.history import AXES
from fopfem.models.units import to_si
from fopfem.readers.layer import Keys
from fopfem.readers.samples import (
    MOST_COMPONENTS,
    UNEVEN,
    SampleRow,
    off_even_steps,
    rises_evenly,
    runs_along_lines,
    without_count,
)
from fopfem.readers.tables.columns import REMARKS
from fopfem.readers.text import InputFiles, beside, printable, require_text

UNITS = {"g": GRAVITY, "m/s2": 1.0, "cm/s2": 0.01, "gal": 0.01, "mm/s2": 0.001, "ft/s2": 0.3048, "in/s2": 0.0254}
OPTIONS = ("file", "units", "step", "column")
LONGEST_STEP = 1.0
_PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", '"': "", "|": " "})
_BRACKETED = re.compile(r"[(\[]([^)\]]{1,12})[)\]]")
_NO_VALUE = re.compile(r"\s*(?:[-+]?(?:nan|inf)\b|#?n/a|#(?:div/0|value|num|ref)!)", re.IGNORECASE)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_NEW_HEADER = re.compile(rf"\s*NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})", re.IGNORECASE)
_OLD_HEADER = re.compile(rf"\s*(\d+)[\s,]+({_NUMBER})[\s,]+NPTS", re.IGNORECASE)
_MISTYPED = re.compile(rf"{_NUMBER}|(?=.*\d)(?=.*\.)[-+\d.]*\S[\d.]*")  # a number, but for one character
_BETWEEN = re.compile(r"[\s,;]+|(?<=[\d.])(?=-)")  # fixed columns leave no space before a minus


def with_records(keys: Keys, folder: Path, files: InputFiles) -> Keys:
    """The keys with each record's step and values in the place of its file."""
    cases = keys.get("load_cases")
    if not isinstance(cases, dict):
        return keys
    cases = dict(cases)
    for name, case in cases.items():
        if not (isinstance(case, dict) and isinstance(case.get("ground_motion"), dict)):
            continue
        motion = dict(case["ground_motion"])
        for axis in AXES:
            settings = {"file": motion[axis]} if isinstance(motion.get(axis), str | Path) else motion.get(axis)
            if isinstance(settings, dict) and "file" in settings:
                motion[axis] = _record(settings, folder, files, ("load_cases", name, "ground_motion", axis))
        cases[name] = case | {"ground_motion": motion}
    return keys | {"load_cases": cases}


def _record(settings: Keys, folder: Path, files: InputFiles, item: Item) -> Keys:
    try:
        for key in settings.keys() - OPTIONS:
            raise InputError(f"'{key}' is not a key of a record's file", suggestion(str(key), OPTIONS))
        path = beside(folder, str(settings["file"]))
        lines = files.decode(files.read(path), path).split("\n")
        for number, line in enumerate(lines[:10]):
            header = _NEW_HEADER.match(line) or _OLD_HEADER.match(line)
            if header:
                return _peer(lines, number, header, settings, path)
        return _columns(lines, settings, path, files.log)
    except InputError as error:
        error.item = error.item or item
        raise


def _peer(lines: list[str], number: int, header: re.Match[str], settings: Keys, path: Path) -> Keys:
    extra = [key for key in ("step", "column") if key in settings]
    if extra:
        raise InputError(f"'{path.name}' is a PEER file, with one record and its own step", f"Remove {extra[0]}")
    try:
        count = int(header[1])
        step = to_si(header[2])
        about = lines[max(number - 1, 0)]
    except ValueError:
        raise InputError("NPTS or DT is too large", "Correct it", file=str(path), line=number + 1) from None
    kind = re.match(r"\s*(VELOCITY|DISPLACEMENT)", about, re.IGNORECASE)
    if kind:
        raise InputError(f"it holds {kind[1].lower()}", "Give the AT2 file", file=str(path), line=number)
    named = re.search(r"UNITS\s+OF\s+([^\s,.;]+)", about, re.IGNORECASE)
    header_factor = UNITS.get(_normalised_unit(named[1])) if named else None
    factor = _factor(settings.get("units") or (named and named[1]), path)
    if header_factor and header_factor != factor:
        raise InputError(f"'{path.name}' says '{printable(about).strip()}', not {settings['units']}", "Remove units")
    rows = (_numbers(line, path, place) for place, line in enumerate(lines[number + 1 :], number + 2))
    values = [value for row in rows for value in row]
    # Some files fill their last line with zeros.
    if len(values) < count or any(values[count:]):
        raise InputError(
            f"the header says {count} points, and the file holds {len(values)}",
            "Fetch the record again, or correct NPTS",
            file=str(path),
            line=number + 1,
        )
    title = f"{path.name}: {printable(lines[1]).strip()}" if number > 1 else path.name
    return {"step": step, "values": [factor * value for value in values[:count]], "title": title}


def _rows(lines: list[str], path: Path) -> tuple[list[SampleRow], str]:
    """The numbers, and the lines of words that stand on top of them."""
    plain = (unicodedata.normalize("NFKC", line).translate(_PLAIN) for line in lines)
    texts = _without_remarks([line.partition("#")[0].strip() for line in plain])
    words = [[word for word in _BETWEEN.split(text) if word] for text in texts]
    numeric = [[bool(re.fullmatch(_NUMBER, word)) for word in row] for row in words]
    # A title may start with a year, but a first row with one typing error in it is no title.
    start = next(
        (place for place, row in enumerate(numeric) if row and row[0] and 2 * sum(row) >= len(row)), len(lines)
    )
    above = numeric[start - 1] if start else []
    first = numeric[start] if start < len(lines) else []
    mistyped = above and len(above) == len(first) and all(map(_MISTYPED.fullmatch, words[start - 1]))
    if start and (mistyped or _NO_VALUE.match(lines[start - 1]) or (len(first) > 1 and above == [False, *first])):
        require_text(lines[start - 1], str(path), start)
        remedy = "Correct it, or put # before a title"
        raise InputError(f"'{lines[start - 1].strip():.40}' is no row of numbers", remedy, file=str(path), line=start)
    # Commas mark decimals where something else divides the columns.
    body = "\n".join(texts[start:])
    commas = ";" in body or ("." not in body and re.search(r"\d[ \t]+[-+]?\d", body))
    rows = []
    for place, text in enumerate(texts[start:], start + 1):
        text = text.replace(",", ".") if commas else text
        values = _numbers(text, path, place)
        if values:
            rows.append(SampleRow(place, values, _BETWEEN.split(text)[0].isdigit()))
    return rows, "\n".join(lines[:start])


def _without_remarks(texts: list[str]) -> list[str]:
    """The lines, less a last column whose header says that it holds remarks."""
    for place, text in enumerate(texts[:10]):
        for delimiter in ";\t,":
            *headers, last = text.split(delimiter)
            if headers and last.strip().casefold() in REMARKS:
                below = [delimiter.join(line.split(delimiter)[: len(headers)]) for line in texts[place:]]
                return texts[:place] + below
    return texts


def _columns(lines: list[str], settings: Keys, path: Path, log: Log) -> Keys:
    """Times and accelerations, or with ``step`` accelerations alone."""
    rows, top = _rows(lines, path)
    rows, beside_count = without_count(rows, str(path))
    if len(rows) < 2 and not (rows and settings.get("column") == "all"):
        require_text("\n".join(lines), str(path))
        raise InputError(f"'{path.name}' holds no record", "Give a PEER AT2 file, or columns of numbers")
    factor = _factor(settings.get("units"), path)
    named = {_normalised_unit(word) for word in _BRACKETED.findall(top)}
    header_factors = {UNITS[unit] for unit in named & UNITS.keys()}
    if header_factors and factor not in header_factors:
        said = ", ".join(sorted(named & UNITS.keys()))
        raise InputError(f"the header of '{path.name}' says {said}, not {settings['units']}", "Correct one of them")
    times, samples, to_a_line = _samples(rows, settings, path)
    if to_a_line > 1:
        log.assume(
            Message(
                "{file} holds {count} samples to a line, which are read along the lines",
                file=path.name,
                count=to_a_line,
            )
        )
    step = settings["step"] if times is None else _step(times * (1e-3 if "ms" in named else 1.0), path)
    _require_same_step(beside_count, step, len(samples), path)
    return {"step": step, "values": (factor * samples).tolist(), "title": path.name}


def _samples(rows: list[SampleRow], settings: Keys, path: Path) -> tuple[Array | None, Array, int]:
    """The times, unless a step is given; the samples; and how many of them stand on a line."""
    width = len(rows[0].values)
    timed = "step" not in settings
    column = settings.get("column")
    for row in rows[1:-1]:
        _require_width(row, width, path)
    if len(rows[-1].values) > width:
        _require_width(rows[-1], width, path)
    numbers = np.array([value for row in rows for value in row.values])
    table = numbers[: len(numbers) // width * width].reshape(-1, width)
    if width >= 4 and len(numbers) % 2 == 0 and rises_evenly(numbers[::2]):  # several pairs to a line
        _require_no_column(column, path)
        return numbers[::2] if timed else None, numbers[1::2], width // 2
    if width == 2 and timed and len(table) > 10 and rises_evenly(table[:, 1]) and column in (None, 1, "1"):
        _require_width(rows[-1], width, path)
        return table[:, 1], table[:, 0], 1
    if width == 1 and timed:
        raise InputError(f"'{path.name}' has one column, and so no times", "Give step beside file and units")

    # Each line may start with its time, or with the number of its first sample.
    led = width > 1 and len(table) > 2 and rises_evenly(table[:, 0])
    body = table[:, 1:] if led else table
    along = runs_along_lines(body)
    if along is None and column is None and not timed and len(table) > 1:
        along = body.shape[1] > MOST_COMPONENTS or (body.shape[1] > 1 and table.size < len(numbers))
    if along or column == "all":
        _require_no_column(column, path)
        if timed and not led:
            raise InputError(f"'{path.name}' has several samples to a line, and no times", "Give step beside file")
        samples = np.delete(numbers, np.s_[::width]) if led else numbers
        times = None
        if timed:
            times = table[0, 0] + np.arange(len(samples)) * np.diff(table[:, 0]).mean() / body.shape[1]
        return times, samples, body.shape[1]

    _require_width(rows[-1], width, path)
    first = 2 if timed else 1
    column = first if column is None and width == first else column
    if str(column) not in map(str, range(first, width + 1)):
        raise InputError(
            f"'{path.name}' has {width} columns",
            f"Give the record's column, from {first} to {width}, or column: all if the samples run along the lines. "
            "Write decimals with a point",
        )
    samples = table[:, int(str(column)) - 1]
    if width > 1 and len(samples) > 10 and rises_evenly(samples):
        raise InputError(f"column {column} of '{path.name}' rises evenly, as times do", "Give that of the record")
    return table[:, 0] if timed else None, samples, 1


def _require_width(row: SampleRow, width: int, path: Path) -> None:
    if len(row.values) != width:
        problem = f"this row has {len(row.values)} numbers, and the first has {width}"
        remedy = "Give the same number on each line, and put # before any count or step above the samples"
        raise InputError(problem, remedy, file=str(path), line=row.line)


def _require_no_column(column: Any, path: Path) -> None:
    if column not in (None, "all"):
        problem = f"the samples of '{path.name}' run along its lines, so one column would skip most of them"
        raise InputError(problem, "Remove column")


def _require_same_step(beside_count: list[float], step: Any, count: int, path: Path) -> None:
    """What stands with the count of samples is their step, or the record's length."""
    try:
        seconds = to_si(step, "s")
    except ValueError:  # the model's own validation says what is wrong with it
        return
    for value in beside_count:
        if not any(math.isclose(value, seconds * steps, rel_tol=UNEVEN) for steps in (1, count - 1, count)):
            raise InputError(
                f"'{path.name}' gives {value:g} with its count of samples, but the step is {seconds:g} s",
                "Correct the step, or put # before that line",
            )


def _step(times: Array, path: Path) -> float:
    if not rises_evenly(times):
        raise InputError(
            f"the times in the first column of '{path.name}' do not rise in equal steps, "
            f"near {times[off_even_steps(times).argmax()]:g}",
            "Resample the record, or give step if the file has no times",
        )
    step = float(times[-1] - times[0]) / (len(times) - 1)
    if step > LONGEST_STEP * (1 - UNEVEN):
        raise InputError(
            f"the first column of '{path.name}' rises by {step:g}, too much for the seconds of an earthquake record",
            "If it counts samples or milliseconds, give step and column",
        )
    return step


def _numbers(text: str, path: Path, line: int) -> list[float]:
    words = [word for word in _BETWEEN.split(text) if word]
    for word in words:
        if not re.fullmatch(_NUMBER, word):
            require_text(word, str(path), line)
            raise InputError(f"'{word:.40}' is not a number", "Correct or remove it", file=str(path), line=line)
    return [float(word.lower().replace("d", "e")) for word in words]


def _normalised_unit(units: Any) -> str:
    text = re.sub(r"[\s^*]", "", str(units).lower()).replace("sec", "s")
    text = re.sub("[²\udcb2]", "2", text)  # the second is that sign in an unnamed Western code page
    return text.replace("/s/s", "/s2")


def _factor(units: Any, path: Path) -> float:
    factor = UNITS.get(_normalised_unit(units))
    if factor is None:
        problem = f"is in '{units!s:.40}', an unknown unit of acceleration" if units else "does not give its units"
        raise InputError(
            f"'{path.name}' {problem}", f"Write {{file: {path.name}, units: ...}} with one of {', '.join(UNITS)}"
        )
    return factor
