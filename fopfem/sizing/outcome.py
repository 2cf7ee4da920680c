"""What sizing found, as text and as a model file."""

import os
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.models.errors import InputError, some
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import Tube
from fopfem.postproc.earlier_outputs import sealed, sealed_by
from fopfem.postproc.output import replacing
from fopfem.postproc.results import Results
from fopfem.postproc.text_table import counted, figure, paragraph, rounded_up, table
from fopfem.readers.merge import plain
from fopfem.readers.model_file import ModelSource
from fopfem.writers.tidy import keys_as_yaml


@dataclass(frozen=True)
class SectionChoice:
    """The tube of the ``members`` that share a group and a section. ``mass_saved`` is in kg."""

    name: str
    members: tuple[str, ...]
    before: Tube
    after: Tube
    section: str
    mass_saved: float
    utilisation: float
    check: str
    passes: bool


@dataclass(frozen=True, repr=False)
class Sizing:
    """What ``fopfem.size`` found.

    Attributes:
        model: The sized model.
        results: Those of the sized model.
        choices: For each group of tubes: its ``name`` and ``members``, its tube ``before`` and ``after`` (``D`` and
            ``t`` in m), the new ``section``'s name, the ``mass_saved`` in kg, the greatest ``utilisation`` and its
            ``check``, and whether it ``passes``.
        mass_before: Of the input's structure, in kg.
        analyses: How many runs the search took.
    """

    model: Model
    results: Results
    choices: tuple[SectionChoice, ...]
    mass_before: float
    analyses: int
    _newly_failing: tuple[str, ...] = field(compare=False)
    _source: ModelSource = field(compare=False)
    _encoding: str | None = field(compare=False)
    _inputs: tuple[Path, ...] = field(compare=False)

    def __repr__(self) -> str:
        return f"<Sizing of {counted(len(self.choices), 'set')} of tubes: {figure(self.mass_saved, 1e3)} t saved>"

    @property
    def mass_saved(self) -> float:
        """In kg. Negative if the structure had to grow."""
        return self.mass_before - self.results.mass.structure

    @property
    def found(self) -> bool:
        """True if every choice passes, and nothing fails that passed before."""
        return all(choice.passes for choice in self.choices) and not self._newly_failing

    @property
    def passes(self) -> bool:
        """True if, besides, the verdict on the sized model is that it passes."""
        return self.found and self.results.verdict == "passes"

    def summary(self) -> str:
        """The text that ``fopfem size`` prints."""
        rows = [["Tubes", "members", "were, mm", "are, mm", "saved t", "utilisation", "check"]]
        for choice in self.choices:
            sizes = (f"{1000 * tube.D:.6g} x {1000 * tube.t:.6g}" for tube in (choice.before, choice.after))
            used = f"{rounded_up(choice.utilisation):.3f}"
            rows.append(
                [choice.name, f"{len(choice.members):,}", *sizes, figure(choice.mass_saved, 1e3), used, choice.check]
            )
        change = f"{figure(abs(self.mass_saved), 1e3)} t {'saved' if self.mass_saved >= 0 else 'added'}"
        share = f", {abs(self.mass_saved) / self.mass_before:.1%}" if self.mass_before else ""
        texts = [
            f"Structure {figure(self.mass_before, 1e3)} t, now {figure(self.results.mass.structure, 1e3)} t: "
            f"{change}{share}, in {self.analyses} analyses",
            self._verdict(),
            *(f"Warning: {warning}" for warning in self.results.warnings),
        ]
        return "\n".join([*table(rows, left=(0, 6)), "", *(line for text in texts for line in paragraph(text))])

    def _verdict(self) -> str:
        failing = [choice.name for choice in self.choices if not choice.passes]
        if failing:
            return f"FAILS: no size that passes was found for {some(failing)}. Add heavier tubes, or change the layout"
        if self._newly_failing:
            names = some(self._newly_failing)
            return f"FAILS: the sizes found leave {names} failing or unchecked. Keep the groups near them"
        others = [f"{record.kind} {record.item}" for record in self.results.governing() if not record.passes]
        if others:
            return f"FAILS, as the input did, where nothing was sized: {some(others)}. The sized tubes pass"
        if self.results.verdict != "passes":
            missing = [state.name for state in self.results.limit_states if state.status == "missing"]
            return f"INCOMPLETE: the sized tubes pass, and these limit states are missing: {', '.join(missing)}"
        return f"Passes in {some(self.results.design_cases, 4)}"

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a model that includes the input's file and changes its sections; with no such file, a whole one."""
        path = Path(path)
        if not self.found:
            raise InputError("no sizes that pass were found, so there is no model to write", "See the summary")
        require_yaml(path)
        keys: dict[str, Any] = {"format": "fopfem/1"}
        if isinstance(self._source, str | PathLike):
            changed = [choice for choice in self.choices if choice.after != choice.before]
            if self._encoding:  # of the input: this file is UTF-8, and is read so whatever the key says
                keys["encoding"] = self._encoding
            keys["include"] = [_way(self._inputs[0], path)]
            keys["sections"] = {choice.section: plain(choice.after) for choice in changed}
            keys["members"] = {name: {"section": choice.section} for choice in changed for name in choice.members}
        else:
            keys |= plain(self.model)
        text = keys_as_yaml({key: value for key, value in keys.items() if value != {}})
        with replacing(path, self._inputs, sealed_by("size")) as scratch:
            scratch.write_text(sealed(text, "size", path.suffix), encoding="utf-8")


def require_yaml(path: Path) -> None:
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the sized model is written as YAML", "End its name in .yaml", file=str(path))


def _way(source: Path, output: Path) -> str:
    try:
        return Path(os.path.relpath(source.parent.resolve() / source.name, output.resolve().parent)).as_posix()
    except ValueError:  # on another drive
        return source.as_posix()
