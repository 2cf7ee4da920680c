"""The gettext catalogues beside this module."""

import gettext
from functools import cache
from importlib.resources import files
from io import BytesIO


@cache
def translations(lang: str) -> gettext.NullTranslations:
    """Compiled from ``LANG.po`` on first use, so that there is no binary file to keep in step with it."""
    if lang == "en":
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = BytesIO()
    write_mo(compiled, read_po(BytesIO((files(__package__) / f"{lang}.po").read_bytes())))
    return gettext.GNUTranslations(BytesIO(compiled.getvalue()))
