"""The report's 3D pictures."""

from collections.abc import Iterable

from fopfem.postproc.content.blocks import Block, ModelPicture, PictureGrid
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.outputs import pngs

SIZE = (1080, 1140)


def draw_pictures(report: ReportContext, blocks: Iterable[Block]) -> dict[int, bytes]:
    """A PNG for each ``ModelPicture`` among the blocks, by its ``id``. One process draws them all."""
    pictures: list[ModelPicture] = []
    for block in blocks:
        if isinstance(block, ModelPicture):
            pictures.append(block)
        elif isinstance(block, PictureGrid):
            pictures += block.pictures
    views = [{**picture.options, **picture.search()} for picture in pictures]
    drawn = pngs(ViewData(report.solution, report.model), views, lang=report.say.lang, size=SIZE)
    return dict(zip(map(id, pictures), drawn, strict=True))
