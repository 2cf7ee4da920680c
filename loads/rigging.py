"""Which slings and padeyes of a lift the model gives no strength for."""

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.schema.model import Model


def slings_of(model: Model) -> list[str]:
    riggings = (case.rigging for case in model.load_cases.values() if case.rigging)
    return list(dict.fromkeys(name for rigging in riggings for name in rigging.slings))


def cover_lifting_gear(model: Model, log: Log) -> None:
    slings = slings_of(model)
    lifting = model.checks and model.checks.platform and model.checks.platform.lifting
    given = {(gear.kind, gear.sling) for gear in lifting.gear.values()} if lifting else set()
    for kind in ("sling", "padeye"):
        bare = [name for name in slings if (kind, name) not in given]
        if bare:
            note = f"give a {kind} under checks.platform.lifting.gear for {some(bare, 2)}"
            log.cover("lifting", "missing", note)
