"""Refuses a model that is too large for the program or the machine, before the work starts."""

import os
from contextlib import suppress
from pathlib import Path

from fopfem.models.audit.absurd import absurd_values
from fopfem.models.errors import InputError, Item
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

MOST_ENTRIES = dict.fromkeys(("nodes", "members", "shells"), 2_000_000) | {"load_cases": 10**4, "combinations": 10**5}
MEMBER_BYTES, SHELL_BYTES = 5_000, 8_000
"""Element matrices, their part of the stiffness matrix, and the least that its factor adds."""
_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def machine_memory() -> int | None:
    """Bytes: the machine's, or its container's if that has less. None where the system does not say."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in _LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(name).read_text()))
    return min((limit for limit in limits if limit > 0), default=None)


def _positions(case: LoadCase) -> int:
    if not case.is_static or not (case.wave or case.current or case.wind or case.ice):
        return 1
    default_phases = 36 if case.wave else 1
    return len(case.headings or [0]) * (len(case.phases or ()) or default_phases)


def least_memory(model: Model) -> dict[Item, int]:
    """Bytes that a run holds at once, by what asks for them. Only arrays that must exist are counted."""
    nodes, members = len(model.nodes), len(model.members)
    needs: dict[Item, int] = {("nodes",): MEMBER_BYTES * members + SHELL_BYTES * len(model.shells)}
    cases = {("load_cases", name): _positions(case) for name, case in model.load_cases.items()}
    needs |= {item: 48 * (nodes + members) * count for item, count in cases.items()}  # displacements, and end forces
    if cases:
        largest = max(cases, key=cases.__getitem__)
        needs[largest] += 2 * 48 * nodes * cases[largest]  # its loads, and the solver's copy
    unknowns = 6 * (nodes + members * ((model.analysis.divisions or 1) - 1))
    needs["analysis", "modes"] = 2 * 8 * unknowns * min(model.analysis.modes or 0, unknowns)
    return needs


def require_few_enough(key: str, count: int) -> None:
    """Readers call this as soon as they know of ``count`` entries in the model's table ``key``."""
    if count > MOST_ENTRIES.get(key, count):
        problem = f"there are {count:,}, and the limit is {MOST_ENTRIES[key]:,}"
        raise InputError(problem, "Coarsen the model, or divide it into several", item=(key,))


def require_room(model: Model, memory: int | None = None) -> None:
    """``memory`` is in bytes; by default, the machine's."""
    for key in MOST_ENTRIES:
        require_few_enough(key, len(getattr(model, key)))
    for error in absurd_values(model):
        raise error
    needs = least_memory(model)
    memory = memory or machine_memory()
    total = sum(needs.values())
    if memory and total > memory:
        item = max(needs, key=needs.__getitem__)
        remedy = {
            "nodes": "Coarsen the mesh",
            "load_cases": "Use fewer headings or phases, or share the cases among several runs",
            "analysis": "Ask for fewer modes or divisions",
        }[str(item[0])]
        problem = f"the run needs at least {total / 2**30:.3g} GB of memory, and there are {memory / 2**30:.3g} GB"
        raise InputError(problem, f"{remedy}; or use a larger machine", item=item)
