"""Code cells on paper: leave out the folded code, and keep a short cell with its output."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from booktools.extension.blocks import Block
from booktools.extension.printing import latex

SLIDERS = re.compile(r"^epi\.(explore|simulator)\(", re.MULTILINE)
SHORT_CELL = 16  # lines of code and output
TITLE_LINES = 3  # with the space around it


def has_class(node: nodes.Node | None, name: str) -> bool:
    return isinstance(node, nodes.container) and name in node["classes"]


def code_of(cell: nodes.container) -> nodes.Node | None:
    return next((child for child in cell.children if has_class(child, "cell_input")), None)


def is_left_out(cell: nodes.container) -> bool:
    """Folded code is, and so is a call that only puts sliders on the folded code above it."""
    if has_class(cell, "tag_hide-input"):
        return True
    after_folded = has_class(cell.previous_sibling(), "tag_hide-input")
    return after_folded and bool(SLIDERS.search(cell.astext()))


def lines(cell: nodes.container) -> int:
    return sum(len(text.astext().splitlines()) for text in cell.findall(nodes.literal_block))


def keep_whole(cell: nodes.container) -> None:
    """Ask for room on the page. A cell that opens a solution or a fold takes its title along."""
    start: nodes.Element = cell
    needed = lines(cell)
    if isinstance(cell.parent, Block) and cell.previous_sibling() is None:
        start = cell.parent
        needed += TITLE_LINES
    start.parent.insert(start.parent.index(start), latex(rf"\bookroomfor{{{needed}}}"))


class PrintedCells(SphinxPostTransform):
    default_priority = 200
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        cells = [node for node in self.document.findall(nodes.container) if has_class(node, "cell")]

        for cell in [cell for cell in cells if is_left_out(cell)]:
            if code := code_of(cell):
                cell.remove(code)
            # Its output would seem to come from the code above.
            if lines(cell) and has_class(cell.previous_sibling(), "cell"):
                cell.insert(0, latex(r"\bookcodeleftout"))

        for cell in cells:
            if 0 < lines(cell) <= SHORT_CELL:
                keep_whole(cell)


def setup(app: Sphinx) -> None:
    app.add_post_transform(PrintedCells)
