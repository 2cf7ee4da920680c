"""Numbers and units in a language's form."""

import math
import re
from dataclasses import dataclass

from fopfem.postproc.text_table import rounded_up

LANGUAGES = ("en", "ru")
SPACE = "\N{NARROW NO-BREAK SPACE}"
MINUS = "\N{MINUS SIGN}"
RAISED = str.maketrans("0123456789.-", "⁰¹²³⁴⁵⁶⁷⁸⁹˙⁻")
SCALES = {
    **dict.fromkeys(("cm2/m", "cm2/m2"), 1e-4),
    **dict.fromkeys(("mm", "mrad"), 1e-3),
    **dict.fromkeys(("t", "kN", "kN m", "kN/m", "kN m/m", "kN/m3", "kPa"), 1e3),
    **dict.fromkeys(("MN", "MN m", "MPa"), 1e6),
}
"""Each unit that results are shown in, in SI."""
RUSSIAN_UNITS = dict(
    pair.split(":")
    for pair in (  # noqa: SIM905
        "m:м mm:мм cm:см N:Н kN:кН MN:МН GN:ГН Pa:Па kPa:кПа MPa:МПа GPa:ГПа kg:кг t:т s:с Hz:Гц deg:град rad:рад "
        "mrad:мрад J:Дж kJ:кДж MJ:МДж K:К years:лет year:год per:на h:ч days:сут"
    ).split()
)


@dataclass
class Numbers:
    lang: str = "en"

    def unit(self, text: str) -> str:
        """``kN m/m2`` as kN·m/m²."""
        text = re.sub(r"(?<=[A-Za-z])(?:\*\*|\^)?(-?[\d.]+)", lambda power: power[1].translate(RAISED), text)
        text = re.sub(r"(?<!per)[ *]", "·", text)
        if self.lang == "en":
            return text
        return re.sub("[A-Za-z]+", lambda word: RUSSIAN_UNITS.get(word[0], word[0]), text)

    def digits(self, text: str) -> str:
        """A number as Python writes it, in the language's form."""
        return text.replace(",", SPACE).replace("-", MINUS).replace(".", "." if self.lang == "en" else ",")

    def fixed(self, value: float, decimals: int = 0) -> str:
        """Nothing for NaN."""
        if not math.isfinite(value):
            return {math.inf: "∞", -math.inf: f"{MINUS}∞"}.get(value, "")
        return self.digits(f"{round(value, decimals) + 0.0:,.{decimals}f}")

    def number(self, value: float, digits: int = 4) -> str:
        """To so many digits, or to the unit if it has more. Only the tiny and the vast get an exponent."""
        if not math.isfinite(value):
            return self.fixed(value) or "–"
        text = f"{value + 0.0:.{digits}g}"
        if "e+" in text and abs(value) < 1e12:
            text = f"{value:.0f}"
        if "e" not in text and abs(float(text)) >= 1e4:
            text = f"{float(text):,.15g}"
        return self.digits(text)

    def short(self, value: float) -> str:
        """A value that the user gave, with only the digits that it needs."""
        return self.number(value, 6)

    def utilisation(self, value: float) -> str:
        return self.fixed(rounded_up(value), 3 if value < 1e6 else 0)
