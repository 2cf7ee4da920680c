"""A Sesam interface file as a model."""

from collections import defaultdict
from pathlib import Path

from fopfem.models.errors import InputError, some
from fopfem.models.messages import Message, joined
from fopfem.readers.account import TABLE_NAMES, Account
from fopfem.readers.layer import ModelBuilder, ModelLayer
from fopfem.readers.sesam.elements import add_elements
from fopfem.readers.sesam.loads import add_load_cases
from fopfem.readers.sesam.nodes import add_nodes, add_restraints
from fopfem.readers.sesam.records import SesamRecords
from fopfem.readers.sesam.source import SesamSource
from fopfem.readers.text import InputFiles
from fopfem.readers.translation import supports_for_unused_nodes

NO_EFFECT = {
    Message("headers"): ("DATE", "TEXT", "IEND", "HIERARCH", "HSUPSTAT"),
    Message("results"): ("RV", "RD", "RSUM", "RBLODCMB"),
    Message("concepts and other names"): ("SCON", "SPRO", "TD", "TSLAYER"),
    Message("stress and integration points"): ("GELSTRP", "GELINT", "GCROINT"),
}
"""By the start of the record's name."""


def sesam_layer(text: str, path: Path, files: InputFiles) -> ModelLayer:
    source = SesamSource(SesamRecords(text, str(path)), ModelBuilder(Account("Sesam", str(path))))
    more = source.records.take("IDENT")[1:] or source.records.take("GELMNT2")
    if more:
        raise more[0].error("the file holds an assembly of superelements", "Export the structure as one superelement")
    _take_units(source)
    add_nodes(source)
    if not source.nodes:
        raise InputError("it has no GNODE record", "Export the whole mesh", file=str(path), line=1)
    add_elements(source)
    add_restraints(source)
    _add_sets(source)
    add_load_cases(source)
    _close_account(source)
    return source.builder.layer(
        lambda keys, _: ModelLayer(supports_for_unused_nodes(source.builder, keys), lambda _: (str(path), None))
    )


def _take_units(source: SesamSource) -> None:
    # A negative count of fields marks the head of a table in a results file.
    records = [record for record in source.records.take("UNITS") if record.number(0) > 0]
    for record in records:
        source.length, source.force = record.numbers(2, 2)
        if record.numbers(2, 2) != records[0].numbers(2, 2) or not all(
            1e-6 <= unit <= 1e9 for unit in record.numbers(2, 2)
        ):
            raise record.error(f"{source.length:g} m and {source.force:g} N are not the file's one pair of units")
    if not records:
        source.builder.account.notes.append(Message("It names no units, and is read in metres, newtons and kilograms."))


def _add_sets(source: SesamSource) -> None:
    names = source.records.names("TDSETNAM")
    elements: dict[str, dict[str, None]] = defaultdict(dict)
    for record in source.records.take("GSETMEMB"):
        name = names[record.whole(1)]
        fields = range(5, record.whole(0))
        kind = record.whole(3)
        if kind == 1 and fields:
            name = f"set_{name}" if name in source.points else name
            nodes = source.table("node_sets").get(name, [])
            nodes += [record.refers(index, source.nodes, "node") for index in fields]
            source.builder.put(("node_sets", name), nodes, record.line)
        elif kind == 2:
            elements[name] |= dict.fromkeys(record.refers(index, source.elements, "element").name for index in fields)
    members = source.table("members")
    shells = source.table("shells")
    shared = set()
    for name, held in sorted(elements.items(), key=lambda entry: len(entry[1])):
        for element in held:
            if element in shells:
                shells[element].setdefault("group", []).append(name)
            elif element in members and members[element].setdefault("group", name) != name:
                shared.add(name)
    if shared:
        note = Message(
            "A member's group is the smallest of its sets, so {names} lack some of their beams.",
            names=some(sorted(shared)),
        )
        source.builder.account.notes.append(note)


def _close_account(source: SesamSource) -> None:
    account = source.builder.account
    tables = ("nodes", "members", "shells", "supports", "springs", "rigid_links", "masses", "node_sets", "load_cases")
    account.read = {TABLE_NAMES[table]: len(source.table(table)) for table in tables}
    if "RDRESCMB" in source.records.unread:
        account.warnings.append(Message("Its result combinations are not read: give them under combinations."))
        account.has_unread_combinations = True
    ignored = {Message("damping"): None}
    for name, records in source.records.unread.items():
        kind = next((kind for kind, starts in NO_EFFECT.items() if name.startswith(starts)), None)
        if kind:
            ignored[kind] = None
        else:
            problem = Message("this record is not read, and the file has {count}", count=len(records))
            source.cannot(name.lower(), records[0], name, problem, Message("they are left out"))
    account.ignored.append(joined(", ", ignored))
