"""Lets the table of load kinds still pass a model and a mesh, until it passes its context."""

from typing import Any

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model


def old_call(function: Any, at_headings: Any = None) -> Any:
    def call(*arguments: Any) -> Any:
        if isinstance(arguments[0], LoadContext):
            return function(*arguments)

        def of(kind: type, default: Any = None) -> Any:
            return next((value for value in arguments if isinstance(value, kind)), default)

        elastic = next((value for value in arguments if hasattr(value, "sway")), None)
        problem = Problem(of(Model), of(Mesh), of(Masses, Masses()), of(Mesh).shells.cache)
        context = LoadContext(problem, of(LoadCase), arguments[-1], of(Log), elastic)
        return at_headings(context, of(np.ndarray)) if at_headings else function(context)[0]

    return call
