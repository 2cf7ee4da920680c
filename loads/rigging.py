"""Which slings and padeyes of a lift the model gives no strength for."""

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model


def slings_of(model: Model) -> list[str]:
    riggings = (case.rigging for case in model.load_cases.values() if case.rigging)
    return list(dict.fromkeys(name for rigging in riggings for name in rigging.slings))


def cover_lifting_gear(model: Model, log: Log) -> None:
    slings = slings_of(model)
    lifting = model.checks and model.checks.platform and model.checks.platform.lifting
    listed = {(gear.kind, gear.sling) for gear in lifting.gear.values()} if lifting else set()
    for kind in ("sling", "padeye"):
        bare = [name for name in slings if (kind, name) not in listed]
        if bare:
            if kind == "sling":
                note = Message("give a sling under checks.platform.lifting.gear for {names}", names=some(bare, 2))
            else:
                note = Message("give a padeye under checks.platform.lifting.gear for {names}", names=some(bare, 2))
            log.cover("lifting", "missing", note)
