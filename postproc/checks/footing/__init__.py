"""The stability of a gravity base on the seabed, by RS FOP II 3.1.2.5 and 4.2.1."""


def __getattr__(name: str):  # type: ignore  # noqa  OLD FORM
    if name != "footing_checks":
        raise AttributeError(name)
    return getattr(__import__("fopfem.postproc.checks.old_form", fromlist=[name]), name)
