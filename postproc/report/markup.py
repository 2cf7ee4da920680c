"""HTML elements. All text passes through ``Markup``, so users' text stays text."""

from typing import Any

from markupsafe import Markup, escape

from fopfem.postproc.content.blocks import Grade

NEAR = 0.9


def tag(name: str, *content: Any, **attributes: Any) -> Markup:
    """An element. ``class_`` gives the attribute ``class``, and an empty attribute is left out."""
    start = name
    for key, value in attributes.items():
        if value not in (None, ""):
            start += f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
    return Markup(f"<{start}>{''.join(map(escape, content))}</{name}>")


def grade(utilisation: float) -> Grade:
    if utilisation > 1:
        return "fails"
    return "near" if utilisation > NEAR else "passes"
