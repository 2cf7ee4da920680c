"""A Sesam file on its way to being a model."""

from dataclasses import dataclass, field

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.readers.layer import Keys, ModelBuilder
from fopfem.readers.sesam.records import SesamRecord, SesamRecords


@dataclass
class Element:
    """``mass`` is the whole element's. A beam has its ``chord`` between the offset ends."""

    name: str
    kind: int
    nodes: list[str]
    record: SesamRecord
    mass: float = 0.0
    chord: Array | None = None
    has_stiff_ends: bool = False


@dataclass
class SesamSource:
    """``length`` and ``force`` are the file's units in SI. Nodes and elements stand under their internal numbers."""

    records: SesamRecords
    builder: ModelBuilder
    length: float = 1.0
    force: float = 1.0
    nodes: dict[int, str] = field(default_factory=dict)
    points: dict[str, Array] = field(default_factory=dict)
    elements: dict[int, Element] = field(default_factory=dict)

    def cannot(self, waiver: str, record: SesamRecord, subject: str, problem: Message, instead: Message) -> None:
        self.builder.account.cannot(waiver, subject, record.line, problem, instead)

    def table(self, key: str) -> Keys:
        return self.builder.keys.get(key, {})
