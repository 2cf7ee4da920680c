"""Checks of steel members."""


def __getattr__(name: str):  # type: ignore  # noqa  OLD FORM
    if name != "MemberChecks":
        raise AttributeError(name)
    return getattr(__import__("fopfem.postproc.checks.old_form", fromlist=[name]), name)
