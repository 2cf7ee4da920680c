"""What a pickle of results holds."""

from dataclasses import fields, is_dataclass
from typing import Any

from fopfem.postproc.solution import Solution


def without_caches(solution: Solution) -> Solution:
    """A copy that has the fields alone, and nothing that was worked out from them. It shares their arrays."""
    copies: dict[int, Any] = {}

    def copied(value: Any) -> Any:
        if id(value) not in copies:
            copies[id(value)] = new_copy(value)
        return copies[id(value)]

    def new_copy(value: Any) -> Any:
        if is_dataclass(value) and not isinstance(value, type):
            return type(value)(**{field.name: copied(getattr(value, field.name)) for field in fields(value)})
        if isinstance(value, dict):
            return {key: copied(member) for key, member in value.items()}
        if isinstance(value, tuple | list) and value and not isinstance(value[0], str):
            return type(value)(map(copied, value))
        return value

    return copied(solution)
