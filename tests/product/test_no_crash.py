"""A machine that runs short, and a caller with settings of its own. Limits are set in processes that a test starts."""

import copy
import decimal
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from importlib.util import find_spec

import h5py
import matplotlib
import numpy as np
import pytest
from cvxopt import cholmod
from threadpoolctl import threadpool_info, threadpool_limits

import fopfem
from builders import ROOT, STEEL, line, tube
from fopfem.models.threads import blas_threads
from fopfem.postproc.store.guarded_file import GuardedFile

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and resource limits")

LENGTH, INERTIA, AREA = 20.0, np.pi / 64 * (1 - 0.96**4), np.pi / 4 * (1 - 0.96**2)
TIP = 1e3 * LENGTH**3 / (3 * STEEL["E"] * INERTIA)
FREQUENCY = 1.87510407**2 / (2 * np.pi * LENGTH**2) * np.sqrt(STEEL["E"] * INERTIA / (STEEL["density"] * AREA))
"""Closed forms of a cantilever: its deflection under 1 kN, and its first natural frequency."""

FORKING = """
import os, resource, signal, sys
def forked(work, limit=None, size=0):
    '''The exit status of a child that does the work.'''
    if not os.fork():
        signal.alarm(60)
        if limit is not None:
            resource.setrlimit(limit, (size, size))
        os._exit(work())
    return os.waitstatus_to_exitcode(os.wait()[1])
"""


def mast():
    """Its mode shapes are large enough to stay in the file until they are used."""
    cases = {"push": {"nodal": [{"node": "100", "force": [1e3, 0, 0]}]}}
    model = line((0, 0, 0), (0, 0, LENGTH), tube(1, 0.02), 100, supports={"0": "fixed"}, load_cases=cases)
    return model | {"analysis": {"beam": "euler", "modes": 12}}


def assert_is_the_mast(results):
    assert results.case("push").displacement("100")[0] == pytest.approx(TIP)
    assert results.frequencies[0] == pytest.approx(FREQUENCY, rel=5e-3)
    # Closed form: a cantilever's mode of unit modal mass moves its tip by 2 / sqrt(mass).
    assert np.hypot(*results.mode_shapes("100")[0, :2]) == pytest.approx(2 / np.sqrt(results.mass.total), rel=5e-3)
    assert len(results.model.members) == 100


@pytest.fixture(scope="module")
def results():
    return fopfem.run(mast())


@pytest.fixture
def path(results, tmp_path):
    results.save(tmp_path / "mast.h5")
    return tmp_path / "mast.h5"


def printed(script, folder, **settings):
    """What a script prints, as JSON."""
    paths = os.pathsep.join(filter(None, (str(ROOT / "tests/support"), os.environ.get("PYTHONPATH"))))
    settings = os.environ | {"PYTHONPATH": paths} | settings
    done = subprocess.run([sys.executable, "-c", FORKING + script], cwd=folder, env=settings, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout.splitlines()[-1])


@on_linux
def test_a_disk_that_fills_gives_an_error_and_leaves_the_earlier_files(results, path):
    for suffix in ("csv", "xlsx", "json", "vtu"):
        results.export(path.with_suffix(f".{suffix}"))
    path.with_name("model.json").write_text(json.dumps(mast()))
    before = {one: one.read_bytes() for one in path.parent.iterdir()}
    script = """
import gc, fopfem
from fopfem.batches import local, worker
from fopfem.postproc import export
local._Worker.run = lambda self, job: worker.BatchResult({"status": "ok", "message": "long" * 99})
def status(write, *arguments, **keywords):
    try:
        write(*arguments, **keywords)
    except fopfem.InputError as error:
        gc.collect()
        return 2 if "cannot be written: File too large" in str(error) else 3
    return 0
results, size = fopfem.load("mast.h5"), os.path.getsize("mast.h5")
results.model, gc.freeze()
jobs = [(room, lambda: status(results.save, "mast.h5")) for room in (0, 50, *range(900, size, size // 9), size - 1)]
jobs += [(999, lambda end=end: status(results.export, f"mast.{end}")) for end in ("csv", "xlsx", "json", "vtu")]
jobs += [(99, lambda: status(fopfem.batch, "model.json", output="runs.csv"))]
print([forked(work, resource.RLIMIT_FSIZE, room) for room, work in jobs])
"""
    assert set(printed(script, path.parent)) == {2}
    path.with_name("runs.csv.journal").unlink()
    assert {one: one.read_bytes() for one in path.parent.iterdir()} == before


@on_linux
def test_a_factor_short_of_memory_solves_or_raises(tmp_path):
    script = """
import cvxopt.cholmod, numpy as np
from scipy import sparse
from fopfem.solvers.factor import Factor
def solves(count):
    chain = sparse.diags_array([2.0, -1.0, -1.0], offsets=[0, 1, -1], shape=(count, count))
    grid, loads = sparse.csr_array(sparse.kronsum(sparse.kronsum(chain, chain), chain)), np.ones((count**3, 5))
    try:
        return 0 if np.allclose(grid @ Factor(grid).solve(loads), loads) else 1
    except MemoryError:
        return 2
def within(room):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    return forked(lambda: solves(24), resource.RLIMIT_AS, used + (room << 20))
first_ever = within(90)
solves(8)
print([first_ever, *map(within, range(0, 120, 10))])
"""
    statuses = printed(script, tmp_path, OPENBLAS_NUM_THREADS="1")
    assert (set(statuses), statuses[1], statuses[-1]) == ({0, 2}, 2, 0)


@pytest.mark.parametrize("writes", [0, 1, 3])
def test_ctrl_c_inside_hdf5_stops_the_save_and_leaves_the_earlier_file(results, path, monkeypatch, writes):
    write, done = GuardedFile.write, []

    def interrupted(self, data):
        if len(done) == writes:
            signal.raise_signal(signal.SIGINT)
        done.append(True)
        return write(self, data)

    monkeypatch.setattr(GuardedFile, "write", interrupted)
    before, handler = path.stat(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            results.save(path)
    finally:
        assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler
    assert os.path.samestat(path.stat(), before)
    assert list(path.parent.iterdir()) == [path]
    assert_is_the_mast(fopfem.load(path))


@on_linux
def test_a_damaged_or_full_kernel_cache_costs_only_a_compilation(tmp_path):
    (tmp_path / "doubling.py").write_text(
        "from fopfem.models.kernels import kernel\n@kernel\ndef twice(x): return 2 * x"
    )
    script = """
import numba
from pathlib import Path
numba.njit(lambda x: 2 * x)(1.0)
def hits():
    from doubling import twice
    return sum(twice.stats.cache_hits.values()) if twice(21.0) == 42 else 9
def flipped(data):
    place = data.find(b"ELF") + 1 or len(data) // 2
    return data[:place] + bytes(byte ^ 85 for byte in data[place : place + 99]) + data[place + 99 :]
statuses = [forked(hits, resource.RLIMIT_FSIZE, 2000), forked(hits), forked(hits)]
for pattern in ("*.nbi", "*.nbc"):
    for damage in (lambda data: b"", lambda data: data[: len(data) // 2], flipped):
        (path,) = Path("cache").rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        statuses += [forked(hits), forked(hits)]
print(statuses)
"""
    assert printed(script, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == [0, 0, 1] + [0, 1] * 6


@on_linux
@pytest.mark.skipif(not find_spec("capytaine"), reason="capytaine is not installed")
def test_a_fork_after_diffraction_gives_the_same_load(tmp_path):
    script = """
from hull_models import amplitudes, box, standing
def shear():
    return amplitudes(standing(box(size=20)), 10)[0]
first = shear()
print(forked(lambda: int(shear() != first)))
"""
    assert printed(script, tmp_path, OMP_NUM_THREADS="2") == 0


def test_results_pickle_and_need_no_file_afterwards(results, path):
    with fopfem.load(path) as loaded:
        pickles = [pickle.dumps(one) for one in (results, loaded, copy.deepcopy(loaded))]
        case = pickle.dumps(loaded.case("push"))
    path.unlink()
    for data in pickles:
        assert_is_the_mast(pickle.loads(data))
    assert pickle.loads(case).displacement("100")[0] == pytest.approx(TIP)


def test_results_of_every_kind_pickle_whole():
    for name in ("results.h5", "base.h5"):
        loaded = fopfem.load(ROOT / "tests/product/format-1" / name)
        again = pickle.loads(pickle.dumps(loaded))
        assert (again.summary(), again.input_hash, again.model) == (loaded.summary(), loaded.input_hash, loaded.model)


def test_closed_results_release_their_file_and_say_so(results, path):
    with fopfem.load(path) as loaded, fopfem.load(path) as other:
        loaded.close()
        assert_is_the_mast(other)
    h5py.File(path, "w").close()  # refused while it is open
    for getter in (lambda: loaded.mode_shapes("100"), lambda: loaded.model):
        with pytest.raises(fopfem.InputError, match="closed"):
            getter()
    results.close()
    assert_is_the_mast(results)


@pytest.mark.parametrize(("mode", "locking"), [("r", None), ("r", False), ("r", True), ("r+", None)])
def test_results_load_while_h5py_has_the_file_open(path, mode, locking):
    with h5py.File(path, mode, locking=locking) as file:
        with fopfem.load(path) as loaded:
            assert_is_the_mast(loaded)
        assert file["mesh/node_names"][0] == b"0"
    with fopfem.load(path), h5py.File(path) as file:
        assert "model" in file


@pytest.mark.parametrize("options", [{"supernodal": 0}, {"dbound": 1e12}, {"nmethods": 1}, {"unknown": 1}])
def test_the_options_of_cholmod_are_the_callers_own(options, monkeypatch):
    monkeypatch.setattr(cholmod, "options", callers := dict(options))
    assert_is_the_mast(fopfem.run(mast()))
    assert cholmod.options is callers
    assert callers == options


def test_a_callers_settings_change_no_report_and_are_left_as_they_were(tmp_path):
    """The short wave underflows on its way down to the seabed."""
    model = line((0, 0, -300), (0, 0, 5), tube(9, 0.1), 4, supports={"0": "fixed"}, checks={"steel": "api-wsd"})
    model["site"] = {"water_depth": 300, "morison": {"cd": 1, "cm": 2}}
    model["load_cases"] = {"ripple": {"wave": {"theory": "airy", "height": 0.1, "period": 1.2}, "phases": 4}}
    fopfem.run(model).report(tmp_path / "plain.html", pictures=False)
    with np.errstate(all="raise"), decimal.localcontext(prec=2), matplotlib.rc_context({"axes.facecolor": "black"}):
        fopfem.run(model).report(tmp_path / "set.html", pictures=False)
        assert (set(np.geterr().values()), matplotlib.rcParams["axes.facecolor"]) == ({"raise"}, "black")
    assert (tmp_path / "set.html").read_bytes() == (tmp_path / "plain.html").read_bytes()


def test_runs_that_overlap_give_back_the_callers_blas_threads(results):
    started, ended = threading.Event(), threading.Event()

    def later():
        with blas_threads(1):
            started.set()
            ended.wait()

    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        with blas_threads(1):
            (thread := threading.Thread(target=later)).start()
            started.wait()
        ended.set()
        thread.join()
        assert threadpool_info() == before


def test_no_text_tells_the_user_to_install_fopfem_from_an_index():
    folders = ("docs", "fopfem", "loads", "models", "postproc", "solvers")
    files = [one for folder in folders for one in (ROOT / folder).rglob("*") if one.suffix in (".py", ".md", ".yaml")]
    advice = re.compile(r"fopfem\[|pip install (-\S+ )*['\"]?fopfem")
    assert [one.name for one in (ROOT / "README.md", *files) if advice.search(one.read_text("utf-8"))] == []
