"""The one-screen summary of a run."""

from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted, paragraph
from fopfem.postproc.topics import SUMMARY_ORDER, topics


def summary(solution: Solution, title: str) -> str:
    """The model's size with each topic's overview, and then a paragraph for each topic that has one."""
    mesh, in_order = solution.mesh, topics(SUMMARY_ORDER)
    counts = {"node": len(mesh.points), "member": len(mesh.members), "shell": len(mesh.shells)}
    size = ", ".join(counted(number, noun) for noun, number in counts.items() if number)
    first = paragraph(f"{title}: {size}" if title else size)
    for topic in in_order:
        first += topic.overview(solution)
    paragraphs = [first, *(topic.summary(solution) for topic in in_order)]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
