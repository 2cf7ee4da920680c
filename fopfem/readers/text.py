"""The one place where an input file becomes bytes, and bytes become text."""

import codecs
import os
import re
import unicodedata
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import webencodings

from fopfem.models.errors import InputError, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message

LARGEST_FILE = 256 * 2**20
MOST_FILES = 1000
STRAY_BYTE = re.compile("[\x00\udc80-\udcff]")
"""A byte that is not text. Python's ``surrogateescape`` makes one character of each, so columns keep their places."""

_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u00ad\u200b\u200e\u200f\u2060]")
_NON_ASCII_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_DOS_END = "\x1a\x00"  # Ctrl-Z and padding
_NAME_THE_ENCODING = (
    "Save the file as UTF-8. Or name its encoding, such as cp1250, cp1251, cp1252 or cp1253, by the key 'encoding' "
    "at the top of the model, or by --encoding. UTF-16 with no byte-order mark needs --encoding utf-16"
)


@dataclass(frozen=True)
class InputFiles:
    """Reads the files that one model file names.

    Attributes:
        log: Hears how each file was decoded, if an encoding is named.
        encoding: That of the files which have no byte-order mark and are not UTF-8.
        paths: Every file that has been read for the whole model.
    """

    log: Log
    encoding: webencodings.Encoding = webencodings.UTF8
    paths: list[Path] = field(default_factory=list)

    def with_encoding(self, name: Any) -> Self:
        """For the same model, under the encoding that the user names. None changes nothing."""
        return self if name is None else replace(self, encoding=_encoding_named(name))

    def read(self, path: Path) -> bytes:
        """The file's content. It is noted as an input of the model."""
        if len(self.paths) >= MOST_FILES:
            raise InputError(f"the model reads files more than {MOST_FILES} times", "Include each file once")
        raw = _read_bytes(path)
        self.paths.append(path.absolute())
        return raw

    def decode(self, raw: bytes, path: Path) -> str:
        """The text of a file, with plain line ends and spaces.

        Stray bytes stay in it, since they do no harm in a comment. Give what is used of it to ``require_text``.
        """
        # A model that an editor saved as UTF-8 often names a table that a spreadsheet saved in the code page.
        is_named = self.encoding is not webencodings.UTF8
        encoding = self.encoding if is_named and not _is_utf8(raw) else webencodings.UTF8
        try:
            text, encoding = webencodings.decode(raw, encoding, "surrogateescape")
        except UnicodeError:
            problem = f"this is not text in {encoding.name}, nor in the encoding of a byte-order mark"
            raise InputError(problem, _NAME_THE_ENCODING, file=str(path)) from None
        text = _with_unix_lines(composed(text)).rstrip(_DOS_END)
        if text.lstrip().startswith("```"):  # copied from a chat or a web page
            text = _CODE_FENCE.sub("", text)
        if is_named:
            self._log_encoding(raw, text, encoding, path)
        return text

    def _log_encoding(self, raw: bytes, text: str, encoding: webencodings.Encoding, path: Path) -> None:
        """Any code page makes some letters of any bytes, so only the user can see that it is the wrong one."""
        word = _NON_ASCII_WORD.search(text)
        if not word:
            return
        self.log.assume(
            Message(
                "{file} is read as {encoding}, which gives '{word}'.",
                file=path.name,
                encoding=encoding.name,
                word=printable(word[0]),
            )
        )
        if encoding.name.startswith("utf"):
            self._warn_of_two_readings(raw, word[0], path)
            return
        for number, line in enumerate(raw.splitlines(), 1):
            if not line.isascii() and _is_utf8(line):
                warning = Message(
                    "{file}, line {line}: this line may be UTF-8, but others are not, and all are read as {encoding}. "
                    "Check its names, and save the file in one encoding.",
                    file=path.name,
                    line=number,
                    encoding=encoding.name,
                )
                self.log.warn(warning)
                return

    def _warn_of_two_readings(self, raw: bytes, word: str, path: Path) -> None:
        """A few letters of a code page may happen to be UTF-8 too. Editors save a model as UTF-8 as a rule."""
        if raw.startswith(codecs.BOM_UTF8) or not _is_utf8(raw) or path.suffix.lower() in (".yaml", ".yml", ".json"):
            return
        self.log.warn(
            Message(
                "{file} is read as UTF-8, which gives '{word}'; in {encoding} that would be '{other}'. "
                "Save the file as UTF-8 with a byte-order mark, so that it has one reading.",
                file=path.name,
                word=word,
                encoding=self.encoding.name,
                other=word.encode().decode(self.encoding.codec_info.name, "replace"),
            )
        )


def require_text(text: str, file: str, line: int | None = 1) -> str:
    """Returns ``text``, which starts on ``line`` of ``file``, unless it holds a stray byte."""
    stray = None if text.isascii() and "\0" not in text else STRAY_BYTE.search(text)
    if stray is None:
        return text
    before, after = text[: stray.start()], text[stray.start() :]
    context = before.rpartition("\n")[2][-20:] + after.partition("\n")[0][:20]
    raise InputError(
        f"byte 0x{ord(stray[0]) & 0xFF:02X} in '{printable(context).strip()}' is not text in UTF-8, or in the encoding "
        "that is named",
        _NAME_THE_ENCODING,
        file=file,
        line=line and line + before.count("\n"),
    )


def printable(text: str) -> str:
    """For a title, which names nothing: each stray byte shows as a replacement character."""
    return STRAY_BYTE.sub("\N{REPLACEMENT CHARACTER}", text)


def composed(text: str) -> str:
    """Joined files carry a byte-order mark in the middle, and pasted text carries invisible marks."""
    return text if text.isascii() else unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))


def beside(folder: Path, name: str | PathLike[str]) -> Path:
    """The path of a file that is named in ``folder``. Backslashes divide folders, as a model may come from Windows."""
    path = folder / (name.replace("\\", "/") if isinstance(name, str) else name)
    # Text is composed as it is decoded, but a name on the disk may have come from macOS.
    decomposed = folder / unicodedata.normalize("NFD", str(name).replace("\\", "/"))
    if decomposed != path and not os.path.exists(path) and os.path.exists(decomposed):  # noqa: PTH110
        return decomposed
    return path


def _encoding_named(name: Any) -> webencodings.Encoding:
    """Any of Python's names. The web's form of the same encoding comes first: its latin-1 has Windows' dashes."""
    try:
        "a".encode(name)  # refuses the codecs that are not for text, such as base64
        codec = codecs.lookup(name)
    except (LookupError, TypeError, ValueError):
        remedy = "Give one such as utf-8, utf-16, cp1250, cp1251, cp1252, cp1253, cp866, koi8-r or latin-1"
        raise InputError(f"{name!r:.60} is not the name of an encoding", remedy, item=("encoding",)) from None
    return webencodings.lookup(codec.name) or webencodings.Encoding(codec.name, codec)


def _is_utf8(raw: bytes) -> bool:
    """Zeros are valid in UTF-8, but within a file they are the halves of UTF-16 characters."""
    return not STRAY_BYTE.search(raw.decode("utf-8", "surrogateescape").rstrip(_DOS_END))


def _with_unix_lines(text: str) -> str:
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _read_bytes(path: Path) -> bytes:
    """Errors carry no file: the caller knows which file and line named this one."""
    try:
        if path.is_dir():
            raise InputError(f"'{path}' is a folder", "Name a file in it")
        if not path.exists():
            names = [neighbour.name for neighbour in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = suggestion(path.name, names)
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
