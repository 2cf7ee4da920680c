"""A result is one module in postproc/topics, and every output finds it there."""

import subprocess
import sys

import pytest
from report_reading import post, rows_after, written
from stepped import in_steps

import fopfem
from fopfem.postproc import topics
from fopfem.postproc.compare import comparison
from fopfem.postproc.headline import headline
from fopfem.postproc.view.choices import View, fitting_fields
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData

HEIGHT = """
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import DataTable
from fopfem.postproc.content.table import Column
from fopfem.postproc.content.topic import GridArray, ReportSection, ResultTable, ResultTopic

def height(solution):
    return float(solution.mesh.points[:, 2].max())

TABLE = ResultTable("height", [Column(Message("height"), "m", "mm")], lambda chosen: [(height(chosen.solution),)])
TOPIC = ResultTopic(
    tables=[TABLE],
    summary=lambda solution: [f"Height {height(solution):g} m"],
    section=ReportSection(Message("Height"), lambda report: iter([DataTable(TABLE(report.selection))])),
    grid_arrays=lambda solution, case: [GridArray("height [m]", nodes=solution.mesh.points[:, 2])],
    headline=lambda solution: [("height [m]", height(solution))],
    compared=lambda solution: [("height [m]", height(solution))],
)
"""


@pytest.fixture
def with_a_new_topic(tmp_path, monkeypatch):
    (tmp_path / "height.py").write_text(HEIGHT)
    monkeypatch.setattr(topics, "__path__", [*topics.__path__, str(tmp_path)])
    topics._by_name.cache_clear()
    yield
    topics._by_name.cache_clear()
    del sys.modules["fopfem.postproc.topics.height"]


def test_a_new_module_reaches_every_output(with_a_new_topic, tmp_path):
    results = fopfem.run(post())  # which is 10 m high
    solution, summary = results._solution, results.summary()
    assert summary.index("Reactions") < summary.index("\n\nHeight 10 m\n\n") < summary.index("Worst")
    results.report(tmp_path / "a.html", pictures=False)
    assert rows_after((tmp_path / "a.html").read_text("utf-8"), 'id="height"') == [["10000"]]
    for _ in range(2):  # the second replaces the first, which it must know as ours
        (table,) = results.export(tmp_path / "a.csv", tables="height")
        (grid,) = results.export(tmp_path / "a.vtu")
    assert table.read_text("utf-8-sig").split() == ["height", "[m]", "10.0"]
    assert 'Name="height [m]"' in grid.read_text("utf-8")
    assert headline(solution)["height [m]"] == 10
    assert ("height", "m", 10, 10, 0) in comparison(solution, solution, results.model, results.model)["figures"].rows


def test_no_two_topics_share_a_table_a_field_or_a_title():
    every = topics.topics(topics.REPORT_ORDER)
    for names in (
        [table.name for topic in every for table in topic.tables],
        [name for topic in every for name in topic.fields],
        [topic.section.title for topic in every if topic.section],
    ):
        assert len(names) == len(set(names))


def test_the_summary_needs_no_library_that_draws_or_exports():
    heavy = {"matplotlib", "pyvista", "vtkmodules", "PIL", "markupsafe", "openpyxl", "pandas", "meshio"}
    script = f"import sys, fopfem; fopfem.run({post()!r}).summary(); print({heavy} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout == "set()\n"


def test_a_stepped_case_has_the_report_and_the_colours_of_the_sum_that_it_came_from(tmp_path):
    ramp = {"nodal": [{"node": 2, "force": [2e5, 0, 0]}], "history": {"table": [[0, 0], [0.3, 1]], "damping": 0.02}}
    linear = fopfem.run(post(load_cases={"ramp": ramp}, analysis={"modes": 2}))
    pair = linear, in_steps(linear)
    pages = [written(results, tmp_path) for results in pair]
    assert "Base loads in ramp" in pages[1]
    for heading in ("Reactions, over", 'id="time-histories"', "The governing check of each item"):
        assert rows_after(pages[1], heading) == rows_after(pages[0], heading)
    ours, theirs = (ViewData(results._solution, results.model) for results in pair)
    for name in fitting_fields(ours, View("ramp")):
        view = View("ramp", field=name, diagram="My", loads=True)
        assert Picture(theirs, view).scene.legends == Picture(ours, view).scene.legends


def test_warnings_and_assumptions_are_plain_text():
    results = fopfem.run(post(site={"water_depth": 6}, analysis={"modes": 2}))
    assert results.assumptions and {type(text) for text in results.warnings + results.assumptions} == {str}
