"""Whether a file that is in an output's place is an earlier output of ours, and so may be replaced.

The file's content decides, so the answer holds after a folder is moved, and for results that do not list their inputs.
"""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from fopfem.postproc.model_files import HEAD_BYTES, head_of

Recogniser = Callable[[Path], bool]

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
SUPERBLOCK_VERSION = b"\x03"
SECTOR_BYTES = 512
RESULTS_FORMAT = "fopfem-results"
PICTURE_MARK = "Drawn by fopfem"
REPORT_HEAD = (
    r'<!DOCTYPE html>\n<html lang="\w+">\n<head>\n(<meta .*\n)+'
    r""" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-.*\n"""
    r'<link rel="icon" href="data:,">\n<title>'
)
"""How the reports of every version start."""
VTK_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile version="1.0" byte_order="LittleEndian" '
GRID_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<!-- Written by fopfem -->\n'
"""How a VTU file starts. Those of earlier versions start with ``VTK_HEAD``."""

FIRST_HEADERS = re.compile(
    r"kind,(item|text)|part,group,mass \[|node,x \[m\],y \[m\],z \[m\]\r|member,node i,node j,length \[|"
    r"combination,load case,factor\r|case,(working|design case|heading \[deg\],phase|most pressure \[)|"
    r"mode,frequency \[|pile,(head,penetration \[|basis,|curve,)|load,unit,|shell,given front|joint,brace,|"
    r"member,flow,|(name,)?limit state,|key,change,name\r|figure,unit,A,B|change,text\r|name,(.*,)?status,message"
)
"""How the first line of a CSV table of ours starts. A new topic needs no entry: the export knows its own headers."""


def is_results(path: Path) -> bool:
    head = head_of(path)
    return head.startswith(HDF5_SIGNATURE) and RESULTS_FORMAT.encode() in head


def _may_hold_results(path: Path) -> bool:
    """Damaged results must give way too, but not another program's HDF5 file."""
    import h5py

    try:
        h5py.File(path, "r", locking=False).close()
    except (OSError, RuntimeError):
        return _is_damaged_results(head_of(path))
    return is_results(path)


def _is_damaged_results(head: bytes) -> bool:
    """It starts as ours do, however soon it ends; or a crash has zeroed its start; or it is binary, with our mark."""
    start = HDF5_SIGNATURE + SUPERBLOCK_VERSION
    is_marked = b"\0" in head and RESULTS_FORMAT.encode() in head
    return start.startswith(head[: len(start)]) or not any(head[:SECTOR_BYTES]) or is_marked


def results_or_damaged(path: Path) -> bool:
    return is_results(path) or (path.suffix.lower() in (".h5", ".hdf5") and _may_hold_results(path))


def is_csv(path: Path, first_headers: re.Pattern[str] = FIRST_HEADERS) -> bool:
    """With our headers, and with numbers as Python prints them: a spreadsheet would save 30.0 as 30."""
    raw = head_of(path)
    whole_lines = raw if len(raw) < HEAD_BYTES else raw.rpartition(b"\r\n")[0] + b"\r\n"
    text = whole_lines.decode(errors="replace")
    if not (text.startswith("\ufeff") and text.endswith("\r\n") and first_headers.match(text, 1)):
        return False
    headers, *rows = csv.reader(io.StringIO(text[1:], newline=""))
    if headers[0] != "node":  # the one table of ours that a model can read
        return True
    return all(len(row) == len(headers) and all(map(_is_printed_float, row[1:])) for row in rows)


def _is_printed_float(cell: str) -> bool:
    try:
        return repr(float(cell)) == cell
    except ValueError:
        return False


def _is_workbook(path: Path) -> bool:
    """Ours are streamed, so their sheets state no size. Any program that saves one again adds it."""
    try:
        with zipfile.ZipFile(path) as workbook:
            if b">openpyxl<" not in workbook.read("docProps/core.xml"):
                return False
            heads = []
            for name in workbook.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    with workbook.open(name) as sheet:
                        heads.append(sheet.read(2000))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, KeyError):
        return False
    return bool(heads) and all(b'topLeftCell="A2"' in head and b"<dimension" not in head for head in heads)


def _starts(pattern: str) -> Recogniser:
    return lambda path: bool(re.match(pattern, head_of(path).decode(errors="replace").replace("\r\n", "\n")))


def _is_picture(path: Path) -> bool:
    head = head_of(path, 4 * SECTOR_BYTES)
    return head.startswith((b"\x89PNG", b"GIF8")) and PICTURE_MARK.encode() in head


def _never(path: Path) -> bool:
    return False


is_schema = _starts(r'\{\n "\$schema": ')

BY_SUFFIX: dict[str, Recogniser] = {
    ".csv": is_csv,
    ".xlsx": _is_workbook,
    ".json": _starts(r'\{\n"(?!include|waive)\w+": \[\n[{\n]'),
    ".vtu": _starts(
        re.escape(GRID_HEAD) + "|" + re.escape(f'{VTK_HEAD}type="UnstructuredGrid" header_type="UInt64" compressor=')
    ),
    ".py": _starts('"""Written by fopfem'),
    ".inp": _starts(r"\*\* Written by fopfem"),
    **dict.fromkeys((".h5", ".hdf5"), results_or_damaged),
    **dict.fromkeys((".html", ".htm"), _starts(REPORT_HEAD)),
    **dict.fromkeys((".png", ".gif"), _is_picture),
    ".pvd": _starts(re.escape(f'{VTK_HEAD}type="Collection">\n<Collection>\n<DataSet timestep=')),
}


def by_suffix(path: Path) -> bool:
    """For the outputs whose suffix says what they hold."""
    return BY_SUFFIX.get(path.suffix.lower(), _never)(path)


def sealed(text: str, command: str, suffix: str) -> str:
    """A model that we write, with a checksum. Once it is edited it is the user's own, and no longer an output.

    JSON has no comments, so there the checksum is in blank lines at the end, each as long as one of its digits.
    """
    checksum = zlib.crc32(f"{command}\n{text}".encode())
    if suffix.lower() == ".json":
        return text + "".join(" " * int(digit, 16) + "\n" for digit in f"{checksum:08x}")
    return f"{text}# Written by fopfem {command}, which may replace it unless it is edited. Checksum {checksum:08x}\n"


def sealed_by(command: str) -> Recogniser:
    def is_unedited(path: Path) -> bool:
        text = path.read_text("utf-8", "replace")
        is_json = path.suffix.lower() == ".json"
        body = text.rstrip() + "\n" if is_json else text[: text.rfind("\n", 0, -1) + 1]
        return text == sealed(body, command, path.suffix)

    return is_unedited
