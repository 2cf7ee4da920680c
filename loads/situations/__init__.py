"""Other states of a platform (damaged, lifted, launched or towed), each as a model of its own."""

from fopfem.loads.lookup import in_groups
from fopfem.loads.situations.afloat import on_tow, on_ways
from fopfem.loads.situations.block import cut_loose, moved, only, rotation
from fopfem.loads.situations.design import with_design_of
from fopfem.loads.situations.lift import on_hook
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.log import Log, Working
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message, joined
from fopfem.models.schema.model import Model
from fopfem.models.schema.situation import Situation
from fopfem.models.schema.structure import Fill


def in_situation(model: Model, situation: Situation, log: Log) -> Model:
    build_mesh(model)  # so that a fault in the model is reported for the model as written
    if situation.lost:
        return _damaged(model, situation.lost, log)
    if situation.weights and (situation.turn or not situation.lift):
        problem = "loads of a case go along only with a lift that is not turned"
        raise InputError(problem, "Give those weights as masses", item=("situation", "weights"))
    chosen = in_groups(model, situation.groups, ("situation", "groups"))
    members = {name for name, is_chosen in zip(model.members, chosen, strict=True) if is_chosen}
    shells = {
        name for name, shell in model.shells.items() if not situation.groups or set(shell.group) & set(situation.groups)
    }
    block = cut_loose(only(model, members, shells))
    if situation.turn and any(isinstance(flooding, Fill) for flooding in block.member_settings("flooded")):
        problem = "members are filled to a level, which would hold other ballast once they are turned"
        raise InputError(problem, "Give the ballast as masses, or empty them", item=("situation", "turn"))
    if situation.turn:
        block = moved(block, rotation(situation.turn))
    log.assume(Message("situation: the model's own ground, growth, compartment ballast and modes play no part"))
    if situation.lift:
        block = on_hook(block, model, situation.lift, situation.weights, log)
    elif situation.launch:
        block = on_ways(block, model.site, situation.launch, log)
    elif situation.tow:
        block = on_tow(block, model.site, situation.tow, log)
    return with_design_of(model, block, situation, log)


def _damaged(model: Model, lost: tuple[str, ...], log: Log) -> Model:
    """The members are gone: with their stiffness, weight and sea load, and the support that they gave to others."""
    for index, name in enumerate(lost):
        if name not in model.members:
            raise unknown_name("member", name, model.members, ("situation", "lost", index))
    cases = dict(model.load_cases)
    for name, case in model.load_cases.items():
        for key in ("point", "distributed", "lack_of_fit"):
            left = tuple(load for load in getattr(case, key) if load.member not in lost)
            if left != getattr(case, key):
                log.warn(
                    Message(
                        "load_cases.{name}.{key}: what stood on the lost members is gone. Move it if it stays aboard",
                        name=name,
                        key=key,
                    )
                )
                cases[name] = cases[name].model_copy(update={key: left})
    left_standing = only(model, set(model.members) - set(lost), model.shells)
    gone = [name for name in model.masses if name not in left_standing.masses]
    if gone:
        log.warn(
            Message(
                "situation.lost: the masses at {names} stood on the lost members alone, and are gone", names=some(gone)
            )
        )
    log.assume(Message("situation: {names} and the loads on them are taken out of the model", names=some(lost, 20)))
    log.record(
        Working(
            Message("Lost members"), "NPD 1987 section 5", branch=Message("without {names}", names=joined(", ", lost))
        )
    )
    return left_standing.model_copy(update={"load_cases": cases, "situation": None})
