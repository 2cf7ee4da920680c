"""Pictures with no display, and on a machine that cannot draw."""

import io
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, ImageColor
from view_models import portal

import fopfem
from fopfem.cli import main
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.offscreen import CannotDrawError, has_display
from fopfem.postproc.view.outputs import gif, pngs
from fopfem.postproc.view.palette import FAILED

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("view") / "portal.h5"
    fopfem.run(portal()).save(path)
    return path


@pytest.fixture(autouse=True)
def no_display(monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    yield


@pytest.fixture
def graphics():
    try:
        has_display()
    except CannotDrawError as error:
        pytest.skip(str(error))


def view(*arguments):
    return CliRunner().invoke(main, ["view", *map(str, arguments)])


def test_a_screenshot_needs_no_display(saved, tmp_path, graphics):
    (tmp_path / "pickle.py").write_text("raise SystemExit('a file of the user was imported')")
    done = view(saved, "--screenshot", "снимок.png", "--size", 700, 500, "--lang", "ru", "--camera", "-90,10")
    assert done.exit_code == 0, done.output
    pixels = np.asarray(Image.open(tmp_path / "снимок.png")).astype(int)
    assert pixels.shape == (500, 700, 3)
    structure = pixels[60:, :540]  # clear of the title and the legend
    assert (np.abs(structure - ImageColor.getrgb(FAILED)).max(axis=2) < 45).sum() > 300
    assert 0.3 < (structure == 255).all(axis=2).mean() < 0.9


def test_our_own_pictures_give_way(saved, graphics):
    for _ in range(2):
        done = view(saved, "--screenshot", "a.png", "--gif", "a.gif", "--case", "storm", "--size", 400, 300)
        assert done.exit_code == 0, done.output


def test_a_film_has_a_frame_for_each_phase(saved, graphics):
    results = fopfem.load(saved)
    film = Image.open(
        io.BytesIO(gif(ViewData(results._solution, results.model), case="storm", loads=True, size=(400, 300)))
    )
    assert (film.format, film.n_frames, film.size) == ("GIF", 4, (400, 300))


def test_plot_gives_a_plotter_with_one_mesh_for_all_members(saved, graphics):
    """It runs apart, to show too that solving, and drawing to a file, leave PyVista out of the user's process."""
    script = f"""
import sys, fopfem
from fopfem.postproc.view import compose, offscreen
results = fopfem.run({portal()!r})
assert not [name for name in sys.modules if name.startswith(("pyvista", "vtk"))]
plotter = results.plot(mode=1, size=(400, 300))
import pyvista
assert isinstance(plotter, pyvista.Plotter)
assert set(plotter.actors["members"].mapper.dataset["row"]) == {{0, 1, 2, 3}}
assert plotter.screenshot().std() > 10
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@linux_only
def test_without_graphics_libraries_the_message_names_one(saved, tmp_path, monkeypatch):
    """Empty files hide the real libraries, and VTK then ends its process with a segmentation fault."""
    for name in ("libEGL.so", "libEGL.so.1", "libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8", "libGL.so.1"):
        (tmp_path / name).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    (tmp_path / "old.png").write_bytes(earlier := b"\x89PNG Drawn by fopfem")
    done = view(saved, "--screenshot", "old.png")
    assert done.exit_code == 2
    assert "libosmesa6" in done.output
    assert (tmp_path / "old.png").read_bytes() == earlier
    results = fopfem.load(saved)
    for draw in (results.plot, lambda: pngs(ViewData(results._solution, results.model), [{}, {"mode": 1}])):
        with pytest.raises(fopfem.FopfemError, match="libosmesa6"):
            draw()


@linux_only
def test_a_window_with_no_display_points_to_the_screenshot(saved):
    done = view(saved)
    assert done.exit_code == 2
    assert "--screenshot" in done.output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--screenshot", "picture.jpg"], "End it with .png"),
        (["--screenshot", "nowhere/picture.png"], "folder does not exist"),
        (["--screenshot", "picture.png", "--case", "strom"], "Did you mean 'storm'"),
        (["--screenshot", "picture.png", "--size", 10, 10], "200 to 8000"),
        (["--screenshot", "picture.png", "--camera", "1,x"], "two angles"),
        (["--gif", "film.gif", "--case", "push"], "nothing moves"),
        (["--screenshot", "picture.png", "--gif", "film.gif"], "nothing moves"),
    ],
)
def test_bad_options_write_nothing(saved, tmp_path, arguments, message):
    done = view(saved, *arguments)
    assert done.exit_code == 2
    assert message in done.output
    assert not list(tmp_path.iterdir())


@linux_only
def test_a_dead_worker_does_not_kill_a_script_that_has_used_gmsh():
    """gmsh restores the default action of SIGPIPE, as the call here does."""
    script = """
import ctypes, signal, sys, fopfem
from fopfem.postproc.view import offscreen
ctypes.CDLL(None).signal(signal.SIGPIPE, None)
offscreen.WORKER[:] = [sys.executable, "-c", "pass"]
try:
    offscreen.rendered([b"x" * 1_000_000], (400, 300))
except fopfem.FopfemError:
    print("refused")
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "refused\n"
