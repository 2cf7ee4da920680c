"""A run in one row of a table."""

from typing import Any

from fopfem.postproc.solution import Solution
from fopfem.postproc.topics import HEADLINE_ORDER, topics


def headline(solution: Solution) -> dict[str, Any]:
    """By header. Each design case has its own columns."""
    return {header: value for topic in topics(HEADLINE_ORDER) for header, value in topic.headline(solution)}
