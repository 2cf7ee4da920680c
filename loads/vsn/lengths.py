"""The lengths at which a ``vsn`` wave is analysed, where the model leaves them open. VSN 51.3-85 3.3.5."""

from fopfem.loads.combinations.twins import Variant, with_twins
from fopfem.loads.vsn.sea import at_length, governing_lengths
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model


def with_lengths(model: Model, log: Log) -> Model:
    """Each takes the length of its greatest base shear. Checks also take that of its greatest overturning moment,
    and the shortest, in design cases of their own.
    """
    cases, other_factors = {}, {}
    for name, case in model.load_cases.items():
        if case.wave and case.wave.theory == "vsn" and not case.wave.length_factor:
            first, *rest = governing_lengths(model, name, case, log)
            assumption = Message(
                "the wave has {factor:g} of the mean length, which gives the greatest base shear "
                "(VSN 51.3-85 3.3.5). Another length_factor may govern a member",
                factor=first,
            )
            log.assume(about(f"load_cases.{name}", assumption))
            cases[name] = at_length(case, first)
            other_factors[name] = set(rest) - {first}
    model = model.model_copy(update={"load_cases": model.load_cases | cases})
    factors = sorted(set().union(*other_factors.values())) if model.checks else []
    variants = {}
    for factor in factors:
        originals = [cases[name] for name in cases if factor in other_factors[name]]
        variants[f"length{100 * factor:.0f}"] = _at_length(originals, factor)
    model, twins = with_twins(model, variants)
    if twins:
        log.assume(
            Message(
                "checks: another length of the wave may govern, so the design cases {cases} are added",
                cases=some(twins),
            )
        )
    return model


def _at_length(originals: list[LoadCase], factor: float) -> Variant:
    def variant(case: LoadCase, together: list[LoadCase]) -> LoadCase:
        return at_length(case, factor) if any(case is original for original in originals) else case

    return variant
