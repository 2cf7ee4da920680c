"""Every run that any test makes must have Russian for all that it says."""

import pytest
from catalogue import untranslated

from fopfem import job


@pytest.fixture(scope="session", autouse=True)
def missing_russian():
    missing, results = set(), job.Results

    def checked_results(solution, *others):
        missing.update(untranslated(solution))
        return results(solution, *others)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(job, "Results", checked_results)
        yield missing


@pytest.fixture(autouse=True)
def all_has_russian(missing_russian):
    yield
    texts = sorted(missing_russian)
    missing_russian.clear()
    assert not texts, f"no Russian for {texts}: make each a Message, run tests/support/catalogue.py, and translate it"
