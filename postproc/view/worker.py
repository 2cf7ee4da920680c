"""The process that draws. Without a graphics library VTK ends its process, so that must not be the user's.

With no argument it tries a window, and prints its kind. With a folder, a width and a height it reads pickled scenes
from its input, and writes 0.png, 1.png, ... there.
"""

import pickle
import sys
from itertools import count
from pathlib import Path

NO_GRAPHICS = 70


def require_graphics() -> str:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.Render()
    if not window.SupportsOpenGL():
        sys.exit(NO_GRAPHICS)
    return window.GetClassName()


def draw(folder: Path, size: tuple[int, int]) -> None:
    from PIL.PngImagePlugin import PngInfo

    from fopfem.postproc.earlier_outputs import PICTURE_MARK
    from fopfem.postproc.view.renderer import Renderer

    mark = PngInfo()
    mark.add_text("Comment", PICTURE_MARK)
    renderer = Renderer(size, off_screen=True)
    for number in count():
        try:
            scene, keep_camera = pickle.load(sys.stdin.buffer)
        except EOFError:
            break
        renderer.show(scene)
        if not keep_camera:
            renderer.look(*scene.camera)
        renderer.image().save(folder / f"{number}.png", pnginfo=mark)
    renderer.plotter.close()


if __name__ == "__main__":
    try:
        print(require_graphics(), flush=True)
    except ImportError as error:
        print(error, file=sys.stderr)
        sys.exit(NO_GRAPHICS)
    if len(sys.argv) > 1:
        draw(Path(sys.argv[1]), (int(sys.argv[2]), int(sys.argv[3])))
