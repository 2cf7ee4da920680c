"""Lets callers still pass a model and a mesh, while they move to ``Problem``."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from fopfem.loads.context import LoadContext
from fopfem.models.masses import Masses
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model


def old_form(convert: Callable[..., Any] = lambda *arguments: arguments) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        @wraps(function, updated=())
        def call(*arguments: Any, **options: Any) -> Any:
            if isinstance(arguments[0], Model):
                model, mesh, *rest = arguments
                masses = next((value for value in rest if isinstance(value, Masses)), Masses())
                rest = [value for value in rest if not isinstance(value, Masses)]
                arguments = convert(Problem(model, mesh, masses), *rest)
            return function(*arguments, **options)

        return call

    return decorate


as_context = old_form(lambda p, case, log, item: (LoadContext(p, case, item, log),))
as_sea = old_form(lambda p, case, *rest: (LoadContext(p, case, rest[-1], rest[-2]), *rest[:-2]))
