"""An Abaqus input file as keywords with their data lines."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fopfem.readers.mesh.cells import Cursor, require_shallow
from fopfem.readers.text import InputFiles, beside, require_text


@dataclass
class Block:
    keyword: str  # in capitals, as are the options' names
    options: dict[str, str]
    place: tuple[str, int]
    lines: list[tuple[str, str, int]] = field(default_factory=list)

    def rows(self, cursor: Cursor) -> Iterator[list[str]]:
        """The fields of each data line, moving the cursor there. A line that ends in a comma ends in a blank."""
        for text, cursor.file, cursor.line in self.lines:
            yield [word.strip().replace('"', "") for word in require_text(text, cursor.file, cursor.line).split(",")]


def blocks(raw: bytes, path: Path, files: InputFiles, cursor: Cursor) -> list[Block]:
    file_blocks: list[Block] = []

    def scan(raw: bytes, path: Path, chain: tuple[Path, ...]) -> None:
        source = [*files.decode(raw, path).split("\n"), ""]
        lines = enumerate(source, 1)
        for number, text in lines:
            text = text.strip()
            if not text or text.startswith("**"):
                continue
            if not text.startswith("*"):
                if file_blocks:
                    file_blocks[-1].lines.append((text, str(path), number))
                continue
            cursor.file = str(path)
            cursor.line = number
            while text.endswith(",") and source[number].strip()[:1].isalpha():
                number, more = next(lines)
                text += more.strip()
            keyword, *parameters = require_text(text[1:], str(path), number).split(",")
            pairs = (parameter.partition("=") for parameter in parameters)
            options = {name.strip().upper(): value.strip().strip('"') for name, _, value in pairs}
            keyword = " ".join(keyword.upper().split())
            if keyword != "INCLUDE":
                file_blocks.append(Block(keyword, options, (str(path), number)))
            if keyword in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in options:
                other = beside(path.parent, options["INPUT"])
                require_shallow(chain, other)
                scan(files.read(other), other, (*chain, other.resolve()))

    scan(raw, path, ())
    return file_blocks
