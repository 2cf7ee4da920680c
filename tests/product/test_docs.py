"""The manual's snippets run, and its links lead somewhere."""

import re
import runpy

import pytest

import fopfem
from builders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OTHER_PAGES = [ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"]


def snippets(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))
        if language == "python" or text.startswith("format: fopfem/")
    ]


@pytest.mark.parametrize("text", snippets("yaml"))
def test_a_whole_model_runs_in_balance(text, tmp_path):
    (tmp_path / "model.yaml").write_text(text, "utf-8")
    results = fopfem.run(tmp_path / "model.yaml")
    assert results.nodes
    assert all(results.case(name).residual < 1e-6 for name in results.cases)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda page: page.stem
)
def test_the_python_of_a_page_runs_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for text in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        exec(text, names)
    assert len(names) > 1


@pytest.mark.parametrize("page", PAGES + OTHER_PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_reference_is_that_of_the_schema():
    page = runpy.run_path(ROOT / "docs/reference.py")["page"]()
    assert page == (ROOT / "docs/reference.md").read_text("utf-8"), "run: python docs/reference.py"


def test_every_figure_of_the_validation_page_holds():
    validation = runpy.run_path(ROOT / "benchmarks/validation.py")
    text = (ROOT / "docs/validation.md").read_text("utf-8")
    for row in validation["rows"]():
        assert row.found == pytest.approx(row.expected, rel=row.tolerance), row.title
        assert row.title in text


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_guides_name_files_that_exist(page):
    paths = re.findall(
        r"(?<![\w/])(?:fopfem|models|loads|solvers|postproc|tests)/[\w/.-]*[\w/]", (ROOT / page).read_text("utf-8")
    )
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
