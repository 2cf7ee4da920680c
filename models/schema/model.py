"""The whole model."""

from typing import Any, Literal

from pydantic import Field

from fopfem.models.schema.analysis import Analysis
from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.combine import Combine
from fopfem.models.schema.fatigue import Fatigue
from fopfem.models.schema.footing import Footing
from fopfem.models.schema.gravity import Gravity
from fopfem.models.schema.hull import Ballast, HullSettings
from fopfem.models.schema.jacket import Jacket
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.mesh import Compartment, MeshFile
from fopfem.models.schema.piles import Guide, Pile
from fopfem.models.schema.sea import WindArea
from fopfem.models.schema.sections import Section
from fopfem.models.schema.shells import Shell, ShellGroup, SomeNames
from fopfem.models.schema.site import Site
from fopfem.models.schema.situation import Situation
from fopfem.models.schema.soils import Borehole
from fopfem.models.schema.structure import Connector, Group, LumpedMass, Material, Member, Spring, Support
from fopfem.models.units import Number, Point
from fopfem.models.validation import collector_paused, reported


class Model(Entry):
    """A platform, its site and its loads, under the keys of the model file.

    A bare number is in SI (m, kg, s, N, Pa), with angles in degrees. Text such as ``"1200 mm"`` gives another unit.
    """

    format: Literal["fopfem/1"] = "fopfem/1"
    title: str = ""
    include: tuple[str, ...] = ()
    waive: tuple[str, ...] = ()
    encoding: str | None = None
    jacket: Jacket | None = None
    gravity: Gravity | None = None
    mesh: MeshFile | None = None
    materials: dict[Name, Material] = Field(default_factory=dict)
    sections: dict[Name, Section] = Field(default_factory=dict)
    nodes: dict[Name, Point] = Field(default_factory=dict)
    members: dict[Name, Member] = Field(default_factory=dict)
    groups: dict[Name, Group] = Field(default_factory=dict)
    shells: dict[Name, Shell] = Field(default_factory=dict)
    shell_groups: dict[Name, ShellGroup] = Field(default_factory=dict)
    compartments: dict[Name, Compartment] = Field(default_factory=dict)
    ballast: dict[Name, Ballast] = Field(default_factory=dict)
    hull: HullSettings = Field(default_factory=HullSettings)
    node_sets: dict[Name, SomeNames] = Field(default_factory=dict)
    supports: dict[Name, Support] = Field(default_factory=dict)
    springs: dict[Name, Spring] = Field(default_factory=dict)
    connectors: dict[Name, Connector] = Field(default_factory=dict)
    rigid_links: dict[Name, tuple[Name, ...]] = Field(default_factory=dict)
    couplings: dict[Name, SomeNames] = Field(default_factory=dict)
    guides: dict[Name, Guide] = Field(default_factory=dict)
    masses: dict[Name, LumpedMass] = Field(default_factory=dict)
    wind_areas: dict[Name, WindArea] = Field(default_factory=dict)
    soils: dict[Name, Borehole] = Field(default_factory=dict)
    piles: dict[Name, Pile] = Field(default_factory=dict)
    footing: Footing | None = None
    site: Site | None = None
    load_cases: dict[Name, LoadCase] = Field(default_factory=dict)
    combinations: dict[Name, dict[Name, Number]] = Field(default_factory=dict)
    combine: Combine | None = None
    situation: Situation | None = None
    analysis: Analysis = Field(default_factory=Analysis)
    checks: Checks | None = None
    fatigue: Fatigue | None = None

    def __init__(self, /, **keys: Any) -> None:
        """Validates the keys, and reads no file. The model is frozen: ``model_copy(update=...)`` gives a changed one.

        ``include``, ``jacket``, ``gravity`` and ``mesh`` are expanded into the other keys when the model is read, by
        ``read_model`` or by a run. ``waive`` and ``encoding`` apply to that reading.

        Args:
            **keys: The top-level keys of the model file, with dicts, lists, numbers and text as values.

        Raises:
            InputError: For the first faulty value, with its item and a remedy. Its ``others`` are the rest.
        """
        with reported(type(self)), collector_paused():
            super().__init__(**keys)

    def member_settings(self, key: str) -> list[Any]:
        """A ``Group`` setting for every member: its own, else its group's, else None."""
        shared = {name: getattr(group, key) for name, group in self.groups.items()}
        settings = []
        for member in self.members.values():
            setting = getattr(member, key)
            settings.append(shared.get(member.group or "") if setting is None else setting)
        return settings
