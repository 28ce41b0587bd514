"""Make a cross-reference work on paper: give its page, and keep its number with its word."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

CITATION_KEY = re.compile(r"[a-z]+(?P<year>\d{4})")
TIE = re.compile(r"(?<=[Cc]hapter)\s(?=\d)|(?<=Figure)\s(?=\d)|(?<=Exercise)\s(?=\d)|\s(?=∎)")


def gives_its_own_place(link: nodes.reference) -> bool:
    """A citation with its year does, and so does a link to a whole chapter that has its number."""
    page, _, anchor = link.get("refuri", "").partition("#")
    if anchor:
        key = CITATION_KEY.fullmatch(anchor)
        return key is not None and key["year"] in link.astext()
    return bool(page) and any(map(str.isdigit, link.astext()))


class PageNumbers(SphinxPostTransform):
    """Nobody can click on paper, so say on which page a link's target is."""

    default_priority = 305  # before the columns of a table are measured
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for link in list(self.document.findall(nodes.reference)):
            uri = link.get("refuri", "")
            if "refid" in link:
                uri = f"%{self.page_of(link)}#{link['refid']}"
            if not uri.startswith("%") or gives_its_own_place(link):
                continue

            page, _, anchor = uri.removeprefix("%").partition("#")
            label = f"{page}:{anchor or ':doc'}"
            link.parent.insert(link.parent.index(link) + 1, PageNumber(label=label))

    def page_of(self, node: nodes.Element) -> str:
        while "docname" not in node:
            node = node.parent
        return str(node["docname"])


class PageNumber(nodes.Inline, nodes.Element):
    def astext(self) -> str:
        return " (p.000)"  # as wide as it will be, for a table's sake


def write_page_number(writer: Any, node: PageNumber) -> None:
    writer.body.append(rf"\bookpage{{{writer.idescape(node['label'])}}}")
    raise nodes.SkipNode


class Ties(SphinxPostTransform):
    """Keep a chapter's number, and the mark that ends a proof, off the start of a line."""

    default_priority = 320
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for parent in list(self.document.findall(nodes.TextElement)):
            if isinstance(parent, nodes.FixedTextElement | nodes.literal | nodes.math):
                continue
            for i, child in enumerate(parent.children):
                if isinstance(child, nodes.Text):
                    parent[i] = nodes.Text(TIE.sub("\N{NO-BREAK SPACE}", str(child)))


def setup(app: Sphinx) -> None:
    app.add_node(PageNumber, latex=(write_page_number, None))
    app.add_post_transform(PageNumbers)
    app.add_post_transform(Ties)
