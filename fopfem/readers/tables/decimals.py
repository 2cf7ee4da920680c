"""Numbers as spreadsheets write them, with decimal commas and grouped thousands."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_VALUE = re.compile(
    r"([+\-−–]?) ?(\d{1,3}(?:[ '’]\d{3})+(?!\d)[\d.,]*|[\d.,]*\d[.,]?)([eEdD][+\-−]?\d+)?\s*(.*)", re.ASCII
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")


def _mark(digits: str, exponent: str | None) -> str:
    """The decimal mark that a number proves, if any."""
    if _EITHER.fullmatch(digits) and not exponent:
        return ""
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not _EITHER.fullmatch(digits):
        return "." if grouped[2] == "," else ","
    return next((mark for mark in ",." if mark in digits), "")


@dataclass(frozen=True)
class Decimals:
    """``mark`` is the decimal mark of one table, or empty if its numbers do not settle that."""

    mark: str

    @classmethod
    def of(cls, cells: Iterable[str], delimiter: str) -> "Decimals":
        matches = filter(None, map(_VALUE.fullmatch, cells))
        marks = {_mark(match[2], match[3]) for match in matches} - {""}
        if len(marks) == 1:
            return cls(marks.pop())
        # Semicolons come from the countries that group thousands with a point.
        return cls("" if marks or delimiter == ";" else ".")

    def plain(self, cell: str, unit: str) -> str:
        """The cell with a decimal point, and with its column's ``unit`` unless it has its own."""
        match = _VALUE.fullmatch(cell)
        if not match:
            return cell
        sign, digits, exponent, cell_unit = match.groups()
        if cell_unit in ("-", "−"):
            raise ValueError(f"'{cell}' has its minus sign after the number. Write -{digits}")
        mark = _mark(digits, exponent)
        if not mark and _EITHER.fullmatch(digits):
            mark = digits[-4]
            if mark != self.mark:
                raise ValueError(
                    f"in '{cell}' the {'comma' if mark == ',' else 'point'} may mark decimals or thousands. "
                    f"Write {sign}{digits.replace(mark, '')} or {sign}{digits}0"
                )
        elif "," in digits and "." in digits and not _GROUPED.fullmatch(digits):
            raise ValueError(f"'{cell}' is not a number. Write it like 1200.5")
        digits = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
        return f"{'-' if sign not in ('', '+') else ''}{digits}{exponent or ''} {cell_unit or unit}".rstrip()
