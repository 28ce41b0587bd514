"""Arrange the book for LaTeX: a preface, parts and appendices."""

from pathlib import Path
from typing import Any

import matplotlib
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import texescape

STYLE = Path(__file__).with_name("book.sty")


def add_style_and_fonts(app: Sphinx, config: Config) -> None:
    """matplotlib's copy of DejaVu has the Greek letters and subscripts that the code uses."""
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSansMono*.ttf")
    config.latex_additional_files = [*config.latex_additional_files, *map(str, [STYLE, *fonts])]


def latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


class Parts(SphinxPostTransform):
    """Sphinx nests every chapter in the preface, and takes the preface's title for the book's."""

    default_priority = 700
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        pages = {page["docname"]: page for page in self.document.findall(addnodes.start_of_file)}
        for page in pages.values():
            page.parent.remove(page)
        # On the web the preface is the front page, and may bear the book's title.
        next(self.document.findall(nodes.title))[:] = [nodes.Text("Preface")]
        title = nodes.section("", nodes.title(text=self.config.project))
        self.document.insert(0, [title, latex(r"\bookunnumbered")])
        for part in self.config.external_site_map.root.subtrees:
            numbering = r"\booknumbered" if part.numbered else r"\bookunnumbered"
            self.document += latex(rf"\bookpart{{{texescape.escape(part.caption)}}}{numbering}")
            self.document += [pages[name] for name in part.files() if name in pages]


def setup(app: Sphinx) -> None:
    app.connect("config-inited", add_style_and_fonts)
    app.add_post_transform(Parts)
