import csv
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from click.testing import CliRunner
from fatigue_models import LIFE, sea_history, tower
from history_models import record, sprung

import fopfem
from builders import ROOT, line, tube
from fopfem.batches import local
from fopfem.batches.variants import variants
from fopfem.batches.worker import carry_out, crashed
from fopfem.cli import main

FORCE = "load_cases.push.nodal.0.force.0"
STIFFNESS = 3 * 210e9 * np.pi / 64 * (0.3**4 - 0.28**4) / 4**3  # closed form: a cantilever of 4 m


@pytest.fixture
def post(tmp_path):
    model = line((0, 0, 0), (0, 0, 4), tube(0.3, 0.01), supports={"0": "fixed"})
    model["load_cases"] = {"push": {"nodal": [{"node": "1", "force": [1e3, 0, 0]}]}}
    (tmp_path / "post.json").write_text(json.dumps(model))
    return tmp_path / "post.json"


@pytest.fixture
def here(monkeypatch):
    """Runs in this process, and lists them."""
    done = []
    monkeypatch.setattr(local._Worker, "run", lambda self, job: done.append(job.number) or carry_out(job))
    return done


def test_a_table_runs_on_processes_and_one_failure_stops_nothing(post, tmp_path):
    table = tmp_path / "study.csv"
    text = (
        f"A study\nName;{FORCE} [kN];sections.s.t [mm];supports.0\n=1+1;2,5;;\nthick;1;900;\nloose;1;;pinned\nДва;2;;\n"
    )
    table.write_bytes(text.encode("cp1251"))
    arguments = ["batch", post, "--table", table, "-o", tmp_path / "out.csv", "--save", tmp_path / "runs"]
    assert CliRunner().invoke(main, [*map(str, arguments), "--encoding", "cp1251"]).exit_code == 2
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["status"] for row in rows] == ["ok", "bad input", "unstable", "ok"]
    assert not rows[0]["name"].startswith("=")
    assert float(rows[0]["push displacement [m]"]) == pytest.approx(2.5e3 / STIFFNESS)
    assert fopfem.load(tmp_path / "runs/Два.h5").case("push").reaction("0")[0] == pytest.approx(-2e3)
    assert not (tmp_path / "out.csv.journal").exists()


def test_a_stopped_batch_repeats_only_what_is_missing_or_changed(post, tmp_path, here):
    table, output = [{FORCE: force} for force in (1e3, 2e3, 3e3, 4e3)], tmp_path / "out.json"

    def stop(row, count):
        if row["name"] == "3":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fopfem.batch(post, table, output=output, workers=1, progress=stop)
    with (tmp_path / "out.json.journal").open("a") as journal:
        journal.write('\n["cut sho')
    table[1][FORCE] = 7e3
    rows = fopfem.batch(post, table, output=output, workers=1)
    assert here == [0, 1, 2, 1, 3]
    assert [row["push shear [N]"] for row in rows] == pytest.approx([1e3, 7e3, 3e3, 4e3])


def test_a_process_that_dies_costs_one_run(post, tmp_path, monkeypatch):
    run = local._Worker.run

    def dying(self, job):
        if job.number == 0:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            self._process = subprocess.Popen([sys.executable, "-c", "raise SystemExit(9)"], **pipes)
        return run(self, job)

    monkeypatch.setattr(local._Worker, "run", dying)
    rows = fopfem.batch(post, [{FORCE: 1e3}, {FORCE: 2e3}], output=tmp_path / "out.csv", workers=1)
    assert [row["status"] for row in rows] == ["crashed", "ok"]
    assert (tmp_path / "out.csv.journal").exists()


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("height\n3\n", "no header names a key"),
        ("title,sectons.s.t\na,1\n", "Did you mean 'sections'"),
        ("name,title\na,x\nA,y\n", "2 runs would have the name"),
        ("title,title\na,b\n", "two columns"),
        ("title,sections.s.t\na,0.01,7\n", "line 2: '7' stands under no header"),
        ("title;sections.s.t\na;1,200\n", "decimals or thousands"),
    ],
)
def test_a_bad_table_is_refused_before_any_run(post, tmp_path, here, text, problem):
    (tmp_path / "study.csv").write_text(text)
    with pytest.raises(fopfem.InputError, match=problem):
        fopfem.batch(post, tmp_path / "study.csv")
    assert here == []


def test_a_table_of_records_and_of_names_that_start_with_digits(tmp_path, here):
    """Closed form: a sudden ground acceleration a swings an undamped mass by 2 a / w^2."""
    model = sprung({"ground_motion": {"x": record([9] * 300), "damping": 0}}, sections={"1200x40": tube(1.2, 0.04)})
    (tmp_path / "m.json").write_text(json.dumps(model))
    for name, value in (("090.txt", 1), ("1994_site.txt", 2)):
        (tmp_path / name).write_text("".join(f"{step / 100} 7 {value}\n" for step in range(80)))
    head = ",".join(f"load_cases.c.ground_motion.x.{key}" for key in ("file", "units", "column"))
    (table := tmp_path / "t.csv").write_text(f"{head},title\n090.txt,m/s2,3,1200x40\n1994_site.txt,m/s2,3,100-year\n")
    rows = fopfem.batch(tmp_path / "m.json", table, save=tmp_path)
    assert [row["c displacement [m]"] for row in rows] == pytest.approx(np.array([2, 4]) / (2 * np.pi) ** 2)
    assert fopfem.load(tmp_path / "2.h5").model.title == "100-year"
    table.write_text("members.m.section,sections.s.t\n1200x40,40mm\n")
    assert list(variants([tmp_path], table)[0].changes.values()) == ["1200x40", "40mm"]


@pytest.mark.parametrize(
    "text",
    [
        "name,sections.s.t (mm)\na,40\n",
        "name;sections.s.t\n;mm\na;40\n",
        'name,sections.s.t,Comment\n[-],[mm],\n# thin\na,40,"1,5 m"\n',
        "name\tsections.s.t [mm]\t#old\n\t(mm)\t\na\t40\t30\n",
    ],
)
def test_units_and_remarks_stand_where_they_do_in_other_tables(tmp_path, text):
    (table := tmp_path / "t.csv").write_text(text)
    assert [(one.name, one.changes) for one in variants([tmp_path], table)] == [
        ("a", {("sections", "s", "t"): "40 mm"})
    ]


def test_a_table_of_seeds_gives_the_lives_of_single_runs(tmp_path, here):
    model = tower(load_cases={"sea": sea_history(duration=250)}, fatigue=LIFE | {"histories": {"sea": {"per_year": 9}}})
    (tmp_path / "m.json").write_text(json.dumps(model))
    (tmp_path / "t.csv").write_text("load_cases.sea.history.sea.seed\n1\n2\n")
    rows = fopfem.batch(tmp_path / "m.json", tmp_path / "t.csv", workers=1)
    model["load_cases"]["sea"]["history"]["sea"]["seed"] = 2
    lives = fopfem.run(model).fatigue.lives
    assert rows[0]["fatigue life [years]"] != rows[1]["fatigue life [years]"] == min(lives.values())
    assert rows[1]["shortest-lived joint"] == min(lives, key=lives.get)


@pytest.mark.parametrize("name", ["jacket", "north-sea"])
def test_a_worker_gets_the_model_as_it_was_read(name, monkeypatch):
    sent, path = [], ROOT / f"models/examples/{name}.yaml"
    monkeypatch.setattr(local._Worker, "run", lambda self, job: sent.append(job.model) or crashed(""))
    fopfem.batch(path)
    assert fopfem.Model(**json.loads(sent[0])) == fopfem.read_model(path)


def test_a_misspelt_case_is_named(post, here):
    (row,) = fopfem.batch(post, [{"load_cases.psuh.self_weight": True}])
    assert "adds load_cases.psuh, which the model lacks. Did you mean 'push'" in row["warnings"]


def test_the_output_is_never_an_input(post, here):
    with pytest.raises(fopfem.InputError, match="would be overwritten"):
        fopfem.batch(post, output=post)


def test_a_cluster_that_loses_a_worker_gives_the_serial_table(post, tmp_path, here):
    distributed = pytest.importorskip("distributed")
    table = [{FORCE: 1e3 * number} for number in range(1, 13)]
    (elsewhere := tmp_path / "workers").mkdir()
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, silence_logs=50) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--nthreads", "1", "--no-dashboard", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            while len(cluster.scheduler.workers) < 2:
                assert all(worker.poll() is None for worker in workers)
                time.sleep(0.1)

            def kill_one(row, count):
                if workers[0].poll() is None:
                    os.kill(workers[0].pid, signal.SIGKILL)
                    workers[0].wait()

            rows = fopfem.batch(post, table, scheduler=cluster.scheduler_address, progress=kill_one)
            assert workers[0].returncode == -signal.SIGKILL
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert rows == fopfem.batch(post, table, workers=1)
    assert {row["status"] for row in rows} == {"ok"}
