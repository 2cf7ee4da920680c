"""The one place where an input file becomes bytes, and bytes become text."""

import codecs
import os
import re
import unicodedata
from os import PathLike
from pathlib import Path

from fopfem.models.errors import InputError, suggestion
from fopfem.models.log import Log

LARGEST_FILE = 256 * 2**20
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u00ad\u200b\u200e\u200f\u2060]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """Errors carry no file: the caller knows which file and line named this one."""
    try:
        if path.is_dir():
            raise InputError(f"'{path}' is a folder", "Name a file in it")
        if not path.exists():
            others = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = suggestion(path.name, others)
            raise InputError(f"there is no file '{path}'", hint if hint.endswith("?") else "Check the name and folder")
        if not path.is_file():
            raise InputError(f"'{path}' is not an ordinary file", "Save its content to a file, and name that")
        size = path.stat().st_size
        if size > LARGEST_FILE:
            raise InputError(
                f"'{path}' holds {size >> 20} MB, and the limit is {LARGEST_FILE >> 20} MB", "Check that it is a model"
            )
        return path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        raise InputError(f"{str(path)!r:.200} cannot be read: {reason}", "Check the name and permissions") from None


def beside(folder: Path, name: str | PathLike[str]) -> Path:
    """Backslashes divide folders everywhere, so that a model written on Windows travels."""
    path = folder / (name.replace("\\", "/") if isinstance(name, str) else name)
    # Text is composed as it is decoded, but a name on the disk may have come from macOS.
    apart = folder / unicodedata.normalize("NFD", str(name).replace("\\", "/"))
    return apart if apart != path and not os.path.exists(path) and os.path.exists(apart) else path  # noqa: PTH110


def decode(raw: bytes, file: str, log: Log | None = None, *, names_matter: bool = True) -> str:
    """UTF-8, -16 or -32, Windows-1251 or -1252, with any line ends and any kind of space.

    The ``log`` hears which code page was taken. A file that does not show its code page is refused, unless the
    format holds only numbers and comments.
    """
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None) or _unmarked(raw)
    try:
        text = raw.decode(encoding, "strict" if names_matter or encoding == "utf-8" else "replace")
    except UnicodeDecodeError as failure:
        page = _code_page(raw) if encoding == "utf-8" else None
        if names_matter and page is None:
            before = _unix_lines(raw[: failure.start].decode(encoding, "replace"))
            raise InputError(
                f"byte 0x{raw[failure.start]:02X} is not {encoding.upper()} text, and the file does not show whether "
                "it is in Windows-1251, Windows-1252 or another code page",
                "Save it with the encoding UTF-8",
                file=file,
                line=before.count("\n") + 1,
            ) from None
        text = raw.decode(page or encoding, "replace")
        if log and page:
            log.assume(f"{Path(file).name} is not UTF-8, and was read as {page}.")
    return _unix_lines(composed(text)).rstrip("\x1a\x00")  # Ctrl-Z ends files from DOS programs


def composed(text: str) -> str:
    """Joined files carry a byte-order mark in the middle, and pasted text carries invisible marks."""
    return text if text.isascii() else unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))


def _code_page(raw: bytes) -> str | None:
    """Cyrillic letters stand beside each other, and accented Latin ones beside plain ones."""
    lenient = raw.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if b"\x00" in raw.rstrip(b"\x00") or len(re.findall(r"[^\x00-\x7f]", lenient)) >= 2 * damaged:
        return None
    cyrillic = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", raw))
    latin = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])", raw))
    if cyrillic == latin and re.search(rb"[\xc0-\xff]", raw):
        return None
    page = "Windows-1251" if cyrillic > latin else "Windows-1252"
    return None if "\ufffd" in raw.decode(page, "replace") else page


def _unmarked(raw: bytes) -> str:
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) * 8 > len(raw[:400]) and min(even, odd) * 8 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _unix_lines(text: str) -> str:
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text
