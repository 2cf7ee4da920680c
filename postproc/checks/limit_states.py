from fopfem.postproc.checks.verdict.limit_states import limit_states  # noqa  OLD FORM
