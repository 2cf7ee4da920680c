"""The results of a run."""

from collections.abc import Callable, Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Working
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.postproc.case import Case
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckRecord, Unchecked
from fopfem.postproc.checks.verdict import Outcome
from fopfem.postproc.concrete_getters import ConcreteGetters
from fopfem.postproc.deliverables import Deliverables
from fopfem.postproc.fatigue.lives import FatigueLives, asked_for
from fopfem.postproc.footing import FootingProperties, footing_properties
from fopfem.postproc.history.getters import mean_peak
from fopfem.postproc.mass import Mass
from fopfem.postproc.piles import PileProperties, pile_properties
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.tree import flatten, rebuild
from fopfem.solvers.analyses.modal import Modes


class Results(Deliverables, ConcreteGetters):
    """Get one from ``fopfem.run`` or ``fopfem.load``."""

    def __init__(
        self,
        solution: Solution,
        model: Callable[..., Model],
        inputs: tuple[Path, ...] = (),
        close: Callable[[], None] | None = None,
    ) -> None:
        self._solution, self._model, self._inputs, self._close = solution, model, inputs, close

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
        arrays: dict[str, Any] = {}

        def put(place: str, value: Any) -> str:
            arrays[place] = value
            return place

        return _unpickled, (flatten(self._solution, put), arrays, self.model, self._inputs)

    def __repr__(self) -> str:
        return f"<Results of {len(self._solution.mesh.points)} nodes in {len(self.cases)} cases>"

    @cached_property
    def model(self) -> Model:
        """The model that was run, with its includes and generators spelled out."""
        return self._model()

    @cached_property
    def _unmeshed_model(self) -> Model:
        """It may lack its nodes and shells, which the frame holds, and which are slow to read from a file."""
        return self._model("nodes", "shells")

    @property
    def nodes(self) -> tuple[str, ...]:
        return self._solution.mesh.node_names

    @property
    def members(self) -> tuple[str, ...]:
        return self._solution.mesh.members.names

    @property
    def shells(self) -> tuple[str, ...]:
        return self._solution.mesh.shells.names

    @property
    def piles(self) -> tuple[str, ...]:
        return self._solution.piles.piles.names if self._solution.piles else ()

    def pile(self, name: str | int) -> PileProperties:
        """A pile's layers, soil curves and head stiffness."""
        return pile_properties(self._solution.piles, self.nodes, name, self._verdict)

    @property
    def footing(self) -> FootingProperties:
        """A gravity base's nodes on the bed, and the bed's stiffness."""
        return footing_properties(self._solution.footing, self.nodes)

    @property
    def fatigue(self) -> FatigueLives:
        """The joints' lives with their causes, and the members' screening for vortex shedding."""
        return asked_for(self._solution.fatigue)

    @property
    def mass(self) -> Mass:
        return self._solution.mass

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the load cases, then of the combinations."""
        return tuple(self._solution.cases)

    def case(self, name: str | int) -> Case:
        """A load case or a combination."""
        return Case(self._solution, name)

    def mean_peak(self, cases: str | Iterable[str], getter: Callable[[Case], Any]) -> Array:
        """The mean, over a suite or a list of histories, of the peak magnitude of ``getter(case)`` in each."""
        return mean_peak(self._solution, cases, self.case, getter)

    @property
    def frequencies(self) -> Array:
        """In Hz, rising. Empty if no modes were asked for."""
        return self._solution.modes.frequencies.copy() if self._solution.modes else np.zeros(0)

    @property
    def periods(self) -> Array:
        return 1 / self.frequencies

    @property
    def effective_mass(self) -> Array:
        """``(modes, 3)`` in kg, along x, y and z."""
        return self._modes.effective_mass

    @property
    def free_mass(self) -> Array:
        """Along x, y and z: all the mass in the modes' problem, less the masses at nodes that supports hold."""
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
        """As ``Case.utilisation``, over all design cases."""
        return self.checks(item, check, kind=kind)[0].utilisation

    def checks(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """As ``Case.checks``, over all design cases."""
        return self._verdict.records(item, check, kind)

    def governing(self, count: int | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """As ``Case.governing``, over all design cases."""
        return self._verdict.governing(kind, count)

    @property
    def unchecked(self) -> tuple[Unchecked, ...]:
        """What the checks do not cover, and why."""
        return self._solution.checked.unchecked

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._solution.log.warnings)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The choices that the program made where the model was silent."""
        return tuple(self._solution.log.assumptions)

    @property
    def workings(self) -> tuple[Working, ...]:
        """How each wave, wind and rule load was arrived at."""
        return tuple(self._solution.log.workings)

    def summary(self) -> str:
        """The text that ``fopfem run`` prints."""
        from fopfem.postproc.summary import summary

        with usual_arithmetic():
            return summary(self._solution, self.model.title)

    def plot(self, **options: Any) -> Any:
        """A PyVista plotter, not yet shown. The options are those of ``fopfem view``: case, mode, field and so on."""
        from fopfem.postproc.view import plot

        return plot(self, **options)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an HDF5 file that holds the model too. An earlier file stays whole until the new one is."""
        from fopfem.postproc.store.file import write_results

        write_results(Path(path), self._solution, self.model, self._inputs)

    @cached_property
    def _verdict(self) -> Verdict:
        return self._solution.verdict()

    @property
    def _modes(self) -> Modes:
        if self._solution.modes is None:
            raise InputError("no modes were found", "Ask for some, as analysis: {modes: 12}")
        return self._solution.modes


def _unpickled(tree: Any, arrays: dict[str, Any], model: Model, inputs: tuple[Path, ...]) -> Results:
    return Results(rebuild(Solution, tree, lambda place, kind: arrays[place]), lambda *_: model, inputs)


def load(path: str | PathLike[str]) -> Results:
    """Opens a results file. Large arrays are read when they are used, until ``close()`` or the end of ``with``."""
    from fopfem.postproc.store.file import read_results

    return Results(*read_results(Path(path)))
