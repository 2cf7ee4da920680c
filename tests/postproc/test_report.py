import ast
import hashlib
import re
import shutil

import concrete_models
import fatigue_models
import h5py
import numpy as np
import pile_models
import pytest
from report_reading import TITLE, calculate, post, rows_after, worked_checks, written

import fopfem
from fopfem.postproc import report
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.content.blocks import DataTable
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.table import Table
from fopfem.postproc.locale.words import Words
from fopfem.postproc.report.tables import data_table
from fopfem.postproc.report.typeset import Setter, branch_taken, number
from fopfem.postproc.topics.fatigue import LIVES
from fopfem.postproc.topics.histories import thinned
from fopfem.postproc.view import offscreen


def shaken():
    record = {"step": 0.02, "values": np.sin(np.arange(100) * 0.3).tolist()}
    model = post(masses={"2": {"mass": 2e4}}, analysis={"modes": 2, "buckling": {"_push</td>": 1}})
    model["load_cases"]["quake"] = {"ground_motion": {"x": record, "damping": 0.05, "floors": ["2"], "suite": "s"}}
    return model


MODELS = {
    "caspian": lambda: fopfem.example("caspian"),
    "arctic": lambda: fopfem.example("arctic"),
    "shaken": shaken,
    "fatigue": lambda: fatigue_models.y_joint((1e5, 0, 1e5)),
}


@pytest.fixture(scope="module", params=MODELS)
def example(request):
    return fopfem.run(MODELS[request.param]())


@pytest.fixture(scope="module")
def russian(example, tmp_path_factory):
    path, say = tmp_path_factory.mktemp("russian") / "report.html", Words("ru")
    report.write_report(path, ReportContext(example._solution, example.model, say), example.input_hash, (), False)
    return path.read_text("utf-8"), say.missing


def repeats(page, lang):
    checks = list(worked_checks(page, lang))
    for badge, reached, lines in checks:
        assert badge - 0.0013 * max(badge, 1) <= reached <= badge * 1.0003
        worked, printed = np.array(lines).T
        assert worked[printed != 0] == pytest.approx(printed[printed != 0], rel=2e-4, abs=2e-9)
    return [badge for badge, _, _ in checks]


def test_every_worked_check_repeats_from_its_printed_numbers(example, russian):
    badges = repeats(russian[0], "ru")
    assert max(badges) == pytest.approx(example.governing(1)[0].utilisation, abs=1e-3)
    assert len(badges) >= 3 or example.fatigue


def test_the_examples_are_in_russian(russian):
    assert russian[1] == set() and "Заключение" in russian[0]


def test_the_verdict_gives_the_statics_of_a_cantilever(tmp_path):
    page = written(fopfem.run(post()), tmp_path, items=["Нога"])
    assert len(repeats(page, "en")) >= 3
    assert rows_after(page, "Base loads and displacements</h2>")[0][:5] == ["_push</td>", "yes", "200", "-1000", "2"]
    assert page.index(">1. Verdict</h2>") < page.index("Model</h2>") and "member Нога" in page
    assert "<script>alert" not in page and "&lt;script&gt;alert" in page and "_push</td>" not in page


def test_a_failure_and_an_infinite_utilisation_are_said_first(tmp_path):
    page = written(fopfem.run(post(force=(2e5, 0, -3e7))), tmp_path)
    # Both members, and the frame, which is past its buckling load.
    assert "Fails: 3 of 3 checked items" in page and "Euler load" in page and "the check fails" in page
    assert rows_after(page, "What fails")[0][:2] == ["=1+1", "∞"]


def test_a_run_with_no_checks_does_not_pass(tmp_path):
    page = written(fopfem.run(post(checks=None)), tmp_path)
    assert "Nothing was checked" in page and "Passes" not in page
    assert "Nothing was checked" in written(fopfem.run(post(checks=None, load_cases={})), tmp_path)


def test_formulas_that_share_a_checks_name_are_each_worked(tmp_path):
    model = post(force=(1e4, 0, -3e5))
    model["sections"]["girder"] = {"shape": "box", "h": 0.4, "b": 0.4, "tw": 0.02, "tf": 0.02}
    model["members"]["Нога"] |= {"section": "girder"}
    results = fopfem.run(model)
    page = written(results, tmp_path)
    for member in results.members:
        assert f"{results.checks(member, 'buckling')[0].title}: member {member}</summary>" in page
    anchors = re.findall(r'<details id="(.*?)"', page)
    assert len(anchors) == len(set(anchors)) and set(re.findall(r'href="#(check.*?)"', page)) == set(anchors)


def test_a_short_life_keeps_its_digits_beside_a_long_one():
    life = [column for column in LIVES.columns if column.name == "life"]
    shown = data_table(DataTable(Table(life, [(0.4321,), (19.62,), (2.5e6,), (3e15,), (np.inf,)])), Words())
    assert rows_after(shown, "life") == [["0.4321"], ["19.62"], ["2500000"], ["3e+15"], ["∞"]]


def test_a_spectrum_gives_the_peaks_of_one_mass_and_only_the_directions_that_shake(tmp_path):
    quake = {"spectrum": {"table": [[0, 2], [10, 2]], "directions": {"x": 1, "y": 0.5}}}
    model = post(masses={"2": {"mass": 2e4}}, analysis={"modes": 2}, load_cases={"quake": quake}, checks=None)
    model["materials"] = {"steel": model["materials"]["steel"] | {"density": 0}}
    page = written(fopfem.run(model), tmp_path)
    assert rows_after(page, "Peak base loads") == [["40", "20", "0", "200", "400", "0"]]  # m Sa, on a lever of 10 m
    assert "Sa y" in page and "Sa z" not in page and "upper bounds" in page


def test_a_pile_is_described_and_its_layers_keep_their_names(tmp_path):
    model = pile_models.single(
        pile_models.BED | {"name": "top", "unit_weight": 9e3}, 5, pile_models.SAND, force=(1e5, 0, 0)
    )
    page = written(fopfem.run(model), tmp_path, lang="ru")
    assert rows_after(page, "Сечения</h3>") == [["s", "труба", "D = 1000; t = 25"]] and "length: 40" in page
    assert [row[2] for row in rows_after(page, "с наибольшей вдавливающей")] == ["top", "песок"]


def test_the_hash_is_that_of_the_stored_model(tmp_path):
    results = fopfem.run(post())
    results.save(tmp_path / "post.h5")
    with h5py.File(tmp_path / "post.h5") as file:
        digest = hashlib.sha256(file["model/given"][0]).hexdigest()
    page = written(fopfem.load(tmp_path / "post.h5"), tmp_path)
    assert digest in page and f"fopfem {fopfem.__version__}" in page and page == written(results, tmp_path)
    assert digest == results.input_hash != fopfem.run(post(force=(1, 0, 0))).input_hash


def test_each_need_of_reinforcement_is_under_its_own_header(tmp_path):
    rebar = concrete_models.bars(front=0.004, back=0.004)
    results = fopfem.run(concrete_models.plate(rebar, [[6e5, 0, 0, 0, 0, 0]]))
    tonnes = results.steel_tonnage()["wall"]
    printed = [float(cell) for cell in rows_after(written(results, tmp_path), "Reinforcement</h2>")[0][1:]]
    assert printed == pytest.approx([tonnes[need] for need in ("given", "strength", "cracks", "all")], abs=1e-4)
    assert printed[0] == pytest.approx(4 * 0.004 * 7.85, abs=1e-4) and printed[1] < printed[3]


def test_without_graphics_it_is_still_written_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(offscreen, "WORKER", [*offscreen.WORKER[:1], "-c", "raise SystemExit(1)"])
    (note,) = fopfem.run(post()).report(tmp_path / "post.html")
    assert "OpenGL" in note and "The 3D pictures could not be drawn" in (tmp_path / "post.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [("a.pdf", {}, "HTML"), ("a.html", {"lang": "de"}, "language"), ("a.html", {"items": ["x"]}, "checked item")],
)
def test_bad_requests_write_nothing(tmp_path, name, options, said):
    with pytest.raises(fopfem.InputError, match=said):
        fopfem.run(post()).report(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "formula",
    [
        "a - (b - c) / (a * b) ** 2 - -c",
        "a / (b / c) / a * -b",
        "(-a) ** 2 - a**2 + (b**2) ** 3 + 2 ** (-abs(c) / (1 + abs(c)))",
        "abs(a - abs(b)) * hypot(a, b - c) / sqrt(abs(c)) ** 3",
        "cos(radians(a + b)) / degrees(atan(c)) - 1 / radians(a)",
        "(a if a < b < c else b if a > 0 and not b > 0 else c) * 2 if a or b else 0",
    ],
)
def test_typesetting_keeps_a_formulas_value(formula):
    for row in np.random.default_rng(1).normal(size=(20, 3)) * (1, 3e4, 2e-5):
        values = dict(zip("abc", row.tolist(), strict=True))
        figures = Setter(Words(), lambda name, values=values: number(values[name], 17, Words()))
        branch, conditions = branch_taken(formula, values)
        assert calculate(str(figures(branch))) == pytest.approx(evaluate(formula, values), rel=1e-9)
        assert all(evaluate(ast.unparse(one), values) for one in conditions)


def test_thinning_keeps_the_peaks():
    values = np.random.default_rng(2).normal(size=50_000)
    times, kept = thinned(np.arange(50_000), values)
    assert len(kept) <= 1200 and (np.diff(times) > 0).all() and (kept.min(), kept.max()) == (values.min(), values.max())


def test_in_a_browser_it_is_silent_offline_and_sorts(tmp_path):
    driver = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    model = fatigue_models.tower(title=TITLE, checks={"steel": "norsok-n004"})
    model["load_cases"] = {"push": {"nodal": [{"node": "a2", "force": [3e6, 1e6, 0]}]}}
    results, path = fopfem.run(model), tmp_path / "tower.html"
    undrawn, events = results.report(path), []
    with driver.sync_playwright() as tools:
        page = tools.chromium.launch(executable_path=chromium).new_context(offline=True).new_page()
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.on("request", lambda request: request.url.startswith("data:") or events.append(request.url))
        page.goto(path.as_uri())
        assert page.title() == page.inner_text("h1") == TITLE
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * (
            0 if undrawn else 8
        )

        table = page.locator("#utilisation table").nth(1)

        def column(index):
            return table.locator(f"tbody tr:visible td:nth-child({index})").all_inner_texts()

        falling = column(2)
        assert len(falling) == len(results.members) and falling[0] != falling[-1]
        table.locator("th").nth(0).click()
        assert column(1) == sorted(results.members)
        for expected in (falling, falling[::-1]):
            table.locator("th").nth(1).click()
            assert column(2) == expected
        page.get_by_placeholder("Utilisation from").first.fill("0.5")
        assert len(column(1)) == sum(record.utilisation >= 0.5 for record in results.governing(kind="member")) > 0
        page.get_by_placeholder("Utilisation from").first.fill("")
        page.locator("#utilisation").get_by_placeholder("Filter by any text").first.fill("A0-A1")
        assert column(1) == ["a0-a1"]

        page.set_viewport_size({"width": 672, "height": 1000})  # A4, less the margins
        page.emulate_media(media="print")
        assert len(column(1)) == len(falling) and page.evaluate("document.documentElement.scrollWidth") <= 672
    assert events == [path.as_uri()]
