"""The results of a run."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Working
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.models.validation import collector_paused
from fopfem.postproc.case import Case
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckRecord, Unchecked
from fopfem.postproc.checks.verdict import Outcome
from fopfem.postproc.content.model_text import given_keys
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import data_frame
from fopfem.postproc.export import export
from fopfem.postproc.fatigue.lives import FatigueLives, asked_for
from fopfem.postproc.footing import FootingProperties, footing_properties
from fopfem.postproc.history.getters import mean_peak
from fopfem.postproc.locale.numbers import LANGUAGES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.mass import Mass
from fopfem.postproc.piles import PileProperties, pile_properties
from fopfem.postproc.positions import Wanted
from fopfem.postproc.reinforcement import Reinforcement, reinforcement_of
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.pickling import without_caches
from fopfem.postproc.summary import summary
from fopfem.postproc.topics import named_table
from fopfem.solvers.analyses.modal import Modes


class Results:
    """All that a run found, in SI. Get one from ``fopfem.run`` or ``fopfem.load``.

    Names are the model's; a whole number stands for its text. Each array is the caller's own copy. Asking for what
    the run does not have raises an ``InputError`` that says what to add to the model.
    """

    def __init__(
        self,
        solution: Solution,
        model: Callable[..., Model],
        inputs: tuple[Path, ...] = (),
        close: Callable[[], None] | None = None,
    ) -> None:
        self._solution = solution
        self._model = model
        self._inputs = inputs
        self._close = close

    def close(self) -> None:
        """Releases the file of loaded results. What has not been read by then is an error to ask for."""
        if self._close:
            self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds all that a results file does, and so needs none."""
        return _unpickled, (without_caches(self._solution), self.model, self._inputs)

    def __repr__(self) -> str:
        return f"<Results of {len(self._solution.mesh.points)} nodes in {len(self.cases)} cases>"

    @cached_property
    def model(self) -> Model:
        """The model that was run, with its includes and generators expanded."""
        return self._model()

    @property
    def input_hash(self) -> str:
        """SHA-256 of the keys that the model sets, with its includes and generators expanded."""
        return hashlib.sha256(json.dumps(given_keys(self.model), separators=(",", ":")).encode()).hexdigest()

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names of the nodes, in the order of every array with an axis of nodes."""
        return self._solution.mesh.node_names

    @property
    def members(self) -> tuple[str, ...]:
        """The names of the members, in the order of every array with an axis of members."""
        return self._solution.mesh.members.names

    @property
    def shells(self) -> tuple[str, ...]:
        """The names of the shells, in the order of every array with an axis of shells."""
        return self._solution.mesh.shells.names

    @property
    def piles(self) -> tuple[str, ...]:
        """The names of the piles."""
        return self._solution.piles.piles.names if self._solution.piles else ()

    def pile(self, name: str | int) -> PileProperties:
        """A pile's layers, soil curves, capacity and head stiffness. ``Case.pile`` gives what it carries."""
        return pile_properties(self._solution.piles, self.nodes, name, self._verdict)

    @property
    def footing(self) -> FootingProperties:
        """A gravity base's nodes on the bed, and the bed's stiffness. ``Case.footing`` gives what it carries."""
        return footing_properties(self._solution.footing, self.nodes)

    @property
    def fatigue(self) -> FatigueLives:
        """The joints' lives in years with their causes, and the members' screening for vortex shedding."""
        return asked_for(self._solution.fatigue)

    @property
    def mass(self) -> Mass:
        """The total in kg with its centre in m, and its parts."""
        return self._solution.mass

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the load cases, then of the combinations."""
        return tuple(self._solution.cases)

    def case(self, name: str | int) -> Case:
        """The displacements, forces and checks of one load case or combination."""
        return Case(self._solution, name)

    def mean_peak(self, cases: str | Iterable[str], getter: Callable[[Case], Any]) -> Array:
        """The mean, over several histories, of the peak magnitude of a result in each.

        Parameters:
            cases: The name of a suite, or a list of histories.
            getter: Gives ``(times, ...)`` or one number from a ``Case``. The answer has its unit, and no time axis.
        """
        return mean_peak(self._solution, cases, self.case, getter)

    @property
    def frequencies(self) -> Array:
        """``(modes,)`` in Hz, rising. Empty if no modes were asked for."""
        return self._solution.modes.frequencies.copy() if self._solution.modes else np.zeros(0)

    @property
    def periods(self) -> Array:
        """``(modes,)`` in s, falling."""
        return 1 / self.frequencies

    @property
    def effective_mass(self) -> Array:
        """``(modes, 3)`` in kg, along x, y and z."""
        return self._modes.effective_mass

    @property
    def free_mass(self) -> Array:
        """``(3,)`` in kg, along x, y and z: all the mass of the modal analysis, less that at nodes which are held."""
        return self._modes.free_mass.copy()

    def mode_shapes(self, node: str | int) -> Array:
        """``(modes, 6)``: a node's global motion in each mode, scaled to a modal mass of 1 kg."""
        return np.array(self._modes.shapes[self._solution.mesh.node(node)].T)

    @property
    def design_cases(self) -> tuple[str, ...]:
        """The cases that the verdict rests on: the combinations, and each load case that is in none."""
        return self._solution.design_cases

    @property
    def verdict(self) -> Outcome | None:
        """``"passes"``, ``"fails"`` or ``"incomplete"``; None if no check was asked for. A failure outranks a gap."""
        return self._solution.outcome

    @property
    def limit_states(self) -> tuple[LimitState, ...]:
        """Each that can govern under the model's loads, and whether it is checked, ruled out, excluded or missing."""
        return self._solution.limit_states or ()

    def utilisation(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> float:
        """An item's worst over all design cases; above 1 it fails. The parameters are those of ``Case.checks``."""
        return self.checks(item, check, kind=kind)[0].utilisation

    def checks(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """An item's records in all design cases, worst first. The parameters are those of ``Case.checks``."""
        return self._verdict.records(item, check, kind)

    def governing(self, count: int | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """Each item's worst record over all design cases. The parameters are those of ``Case.governing``."""
        return self._verdict.governing(kind, count)

    @property
    def unchecked(self) -> tuple[Unchecked, ...]:
        """What the checks do not cover, and why."""
        return self._solution.checked.unchecked

    def required_steel(self, shell: str | int | None = None, need: str = "all") -> Array:
        """``(shells, 2, 2)`` in m2/m over the design cases: on the front and back, the bars along x and y.

        Parameters:
            shell: Leaves out the first axis. An unchecked shell has NaN.
            need: ``"strength"``, ``"cracks"`` for crack width too, or ``"all"`` checks.
        """
        return self._of_shell(self._reinforcement.required(need), shell)

    def required_links(self, shell: str | int | None = None) -> Array:
        """``(shells,)`` in m2/m2, or that of one ``shell``: the links that go with the bars for all checks."""
        return self._of_shell(self._reinforcement.links, shell)

    def crack_width(self, shell: str | int | None = None, case: str | None = None) -> Array:
        """In m with the given bars, shaped as ``required_steel``: in one ``case``, or the worst design case."""
        return self._of_shell(self._reinforcement.width(case), shell)

    def steel_tonnage(self) -> dict[str, dict[str, float]]:
        """Tonnes of bars by group of shells: ``given``, and needed for ``strength``, ``cracks`` and ``all``."""
        return self._reinforcement.tonnage(self._solution.mesh.shells)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may make the answer wrong, in English."""
        return tuple(map(str, self._solution.log.warnings))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The choices that the program made where the model was silent, in English."""
        return tuple(map(str, self._solution.log.assumptions))

    @property
    def workings(self) -> tuple[Working, ...]:
        """How each wave, wind and rule load was arrived at."""
        return tuple(self._solution.log.workings)

    def summary(self) -> str:
        """The text that ``fopfem run`` prints."""
        with usual_arithmetic():
            return summary(self._solution, self.model.title)

    def table(
        self,
        name: str,
        *,
        case: str | int | None = None,
        heading: Wanted = None,
        phase: Wanted = None,
        time: Wanted = None,
    ) -> Any:
        """A pandas data frame in SI, with units in its headers; a dict of columns where pandas is not installed.

        Parameters:
            name: Such as ``"utilisations"`` or ``"member_forces"``. docs/report.md lists them.
            case: A load case or a combination. By default, the design cases.
            heading, phase, time: In degrees and s, or ``"all"``. By default, that of the greatest base shear.
        """
        with usual_arithmetic():
            return data_frame(named_table(name, self._selection(case, heading, phase, time)))

    def export(
        self,
        path: str | PathLike[str],
        *,
        tables: str | Sequence[str] = (),
        case: str | int | None = None,
        heading: Wanted = None,
        phase: Wanted = None,
        time: Wanted = None,
    ) -> list[Path]:
        """Writes results for other programs, and returns the files.

        Parameters:
            path: Its suffix chooses the format: ``.xlsx``, ``.csv``, ``.json``, ``.vtu`` or ``.pvd``.
            tables: Their names. By default all, and the long ones only if a case or a position is named.
            case, heading, phase, time: As for ``table``.
        """
        with usual_arithmetic():
            return export(Path(path), self._selection(case, heading, phase, time), tables, self._inputs)

    def report(
        self, path: str | PathLike[str], *, lang: str = "en", items: Sequence[str | int] = (), pictures: bool = True
    ) -> list[str]:
        """Writes the calculation report as one HTML file. Returns why any picture could not be drawn.

        Parameters:
            lang: ``"en"`` or ``"ru"``.
            items: The names of those whose every check is worked in full, beside the governing checks.
            pictures: Whether to draw the 3D pictures.
        """
        from fopfem.postproc.report import write_report

        if lang not in LANGUAGES:
            raise unknown_name("language", str(lang), LANGUAGES)
        names = (str(items),) if isinstance(items, str | int) else tuple(map(str, items))
        with usual_arithmetic():
            report = ReportContext(self._solution, self.model, Words(lang), names)
            return write_report(Path(path), report, self.input_hash, self._inputs, pictures)

    def plot(self, **options: Any) -> Any:
        """A PyVista plotter, not yet shown.

        Parameters:
            options: Those of ``fopfem view``, such as ``case``, ``mode`` and ``field``, which docs/viewer.md lists.
                ``controls=True`` adds the window's panel, and ``off_screen=True`` keeps a window from opening.
        """
        from fopfem.postproc.view.outputs import ViewData, plot

        return plot(ViewData(self._solution, self._viewed_model), **options)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an HDF5 file that holds the model too. An earlier file stays whole until the new one is."""
        from fopfem.postproc.store.file import write_results

        write_results(Path(path), self._solution, self.model, self._inputs)

    @cached_property
    def _verdict(self) -> Verdict:
        return self._solution.verdict()

    @cached_property
    def _viewed_model(self) -> Model:
        """Once solved it may lack its nodes and shells, which the mesh holds, and which are slow to read."""
        with collector_paused():
            return self._model("nodes", "shells") if self._solution.cases else self.model

    def _selection(self, case: str | int | None, heading: Wanted, phase: Wanted, time: Wanted) -> TableSelection:
        return TableSelection(self._solution, None if case is None else str(case), heading, phase, time)

    @property
    def _reinforcement(self) -> Reinforcement:
        return reinforcement_of(self._solution.checked.reinforcement)

    def _of_shell(self, values: Array, shell: str | int | None) -> Array:
        return np.array(values if shell is None else values[self._solution.mesh.shells.row(shell)])

    @property
    def _modes(self) -> Modes:
        if self._solution.modes is None:
            raise InputError("no modes were found", "Ask for some, as analysis: {modes: 12}")
        return self._solution.modes


def _unpickled(solution: Solution, model: Model, inputs: tuple[Path, ...]) -> Results:
    return Results(solution, lambda *_: model, inputs)


def load(path: str | PathLike[str]) -> Results:
    """Opens a results file. Large arrays are read when they are used, until ``close()`` or the end of ``with``."""
    from fopfem.postproc.store.file import read_results

    return Results(*read_results(Path(path)))
