"""Models on the disk, told at a glance and without reading them whole: so that no output takes the place of one."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import webencodings

HEAD_BYTES = 1 << 16
LARGEST_SEARCHED = 1 << 22
"""Bytes. A larger model spells its entries out, and names no table."""
OWN_SUFFIXES = (".yaml", ".yml", ".json")
FOREIGN_SUFFIXES = (".dat", ".fem", ".sif", ".sacs", ".sac", ".inp", ".txt")

_TABLES = (
    "jacket|gravity|mesh|materials|sections|nodes|members|shells|supports|masses|soils|piles|footing|site|load_cases|"
    "combinations|analysis|checks|fatigue"
)
_KEY = re.compile(
    rf"""(?:^|[{{,])\s*["']?(?:format["']?\s*:\s*["']?fopfem/|include["']?\s*:|(?:{_TABLES})["']?\s*:(?!\s*\[))""",
    re.MULTILINE,
)
_COMMENT = re.compile(r"(?:^|\s)#.*")
_SCALAR = re.compile(
    r""""([^"\n]+)"|'([^'\n]+)'|(?:[:-] |[\[,]) *([^\s"',\[\]{}](?:(?!: )[^\n,\[\]{}])*)(?=[\n,\]}])"""
)


def model_name(path: Path) -> str:
    """Without a suffix that gives its format. In SACS's ``sacinp.north``, the suffix is the name."""
    return path.stem if path.suffix.lower() in OWN_SUFFIXES + FOREIGN_SUFFIXES else path.name


def head_of(path: Path, size: int = HEAD_BYTES) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _text_of(path: Path, size: int) -> str:
    raw = head_of(path, size)
    text, _ = webencodings.decode(raw, webencodings.UTF8, "replace")
    return _COMMENT.sub("", text.replace("\r", "\n")) + "\n"


def is_model_file(path: Path) -> bool:
    """Whether it is YAML or JSON with the keys of a model. An export has lists of rows under such keys."""
    text = _text_of(path, HEAD_BYTES)
    return not text.lstrip().startswith(("<", '{\n "$schema"')) and "\0" not in text and bool(_KEY.search(text))


def model_that_names(path: Path, folders: Iterable[Path]) -> Path | None:
    for model in _files_in(folders):
        with suppress(OSError, ValueError):
            if names_file(model, path) and is_model_file(model):
                return model
    return None


def _files_in(folders: Iterable[Path]) -> Iterator[Path]:
    for folder in dict.fromkeys(folders):
        with suppress(OSError):
            yield from sorted(file for file in folder.iterdir() if file.suffix.lower() in OWN_SUFFIXES)


def names_file(model: Path, path: Path) -> bool:
    """Whether the model gives ``path`` as a value: an include, a table, a mesh or a record."""
    if not model.is_file() or model.stat().st_size > LARGEST_SEARCHED or model.samefile(path):
        return False
    lines = [line for line in _text_of(model, LARGEST_SEARCHED).splitlines(keepends=True) if path.name in line]
    for match in _SCALAR.finditer("".join(lines)):
        name = "".join(match.groups("")).strip().replace("\\", "/")
        for file in (name, name.rpartition("#")[0]):  # a sheet may follow
            if file.endswith(path.name) and (model.parent / file).exists() and path.samefile(model.parent / file):
                return True
    return False
