"""The verdict in a word, and what is said beside it.

``limit_states`` builds the table that it rests on. The other modules assess the limit states that have no suite of
checks, and ``assess`` calls them.
"""

from typing import Literal

from fopfem.models.limit_states import LimitState
from fopfem.models.messages import Message, joined
from fopfem.postproc.checks.engine.governing import Verdict

Outcome = Literal["passes", "fails", "incomplete"]

NOTHING = Message("no check could be made")
NOT_ASSESSED = Message("The version that saved these results did not assess the limit states. Run the model again.")
HOW_TO_COMPLETE = Message("Give what each needs, or assess it elsewhere and say so under checks.exclude")


def outcome(verdict: Verdict, states: tuple[LimitState, ...] | None) -> Outcome | None:
    """A failure outranks a gap. ``states`` is None in results that were saved without them."""
    if not (states or verdict.checked.tables or verdict.checked.unchecked):
        return None
    if any((table.utilisation > 1).any() for table in verdict.tables):
        return "fails"
    if states is None or not verdict.tables or any(state.status == "missing" for state in states):
        return "incomplete"
    return "passes"


def outside_the_verdict(states: tuple[LimitState, ...]) -> Message:
    text = Message("Outside the verdict: detailing, what is not in the model, and loads that it does not give.")
    if any(state.name == "fatigue" for state in states):
        return text
    return joined(" ", [text, Message("Fatigue was not asked for.")])
