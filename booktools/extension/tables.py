"""Set a DataFrame as a book's table, and let a wide table in print wrap and break."""

import re
import textwrap
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from booktools.extension.blocks import Block, block

LINE = 100  # characters that fit across the page in a table's type
SHORT_TABLE = 18  # lines: a longer table may break across pages


def cells(rows: list[Tag]) -> list[list[str]]:
    """The text of HTML rows as a rectangle. A cell that spans others leaves them empty."""
    grid: dict[tuple[int, int], str] = {}
    for i, row in enumerate(rows):
        j = 0
        for cell in row.find_all(["th", "td"]):
            while (i, j) in grid:
                j += 1
            for down in range(int(str(cell.get("rowspan", "1")))):
                for across in range(int(str(cell.get("colspan", "1")))):
                    grid[i + down, j + across] = ""
            grid[i, j] = cell.get_text().strip()
    width = max((j + 1 for _, j in grid), default=0)
    return [[grid.get((i, j), "") for j in range(width)] for i in range(len(rows))]


def from_html(table: Tag) -> nodes.table:
    head = cells(table.select("thead tr"))
    body = cells(table.select("tbody tr"))
    columns = len(body[0])
    group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in range(columns)), cols=columns)
    for part, rows in ((nodes.thead(), head), (nodes.tbody(), body)):
        for row in rows:
            part += nodes.row("", *(nodes.entry("", nodes.paragraph(text=text)) for text in row))
        if rows:
            group += part
    return nodes.table("", group, classes=["dataframe"])


def raise_index_names(table: Tag) -> None:
    """pandas gives the names of the index a row of their own. Move them up, if there is room."""
    rows = table.select("thead tr")
    if len(rows) == 2 and len(rows[0]("th")) == len(rows[1]("th")):
        pairs = list(zip(rows[0]("th"), rows[1]("th"), strict=True))
        if not any(above.text.strip() and below.text.strip() for above, below in pairs):
            for above, below in pairs:
                above.string = above.text.strip() or below.text
            rows[1].decompose()


def remark(text: str) -> Block:
    """A line under a table, such as the summary of a fit."""
    return block([nodes.paragraph(text=text)], ("", ""), "bookremark")


class DataFrames(SphinxPostTransform):
    default_priority = 3  # before MyST-NB picks one form of each output

    def run(self, **kwargs: Any) -> None:
        for node in list(self.document.findall(nodes.container)):
            if node.get("mime_type") != "text/html" or "<table" not in node.astext():
                continue
            html = BeautifulSoup(node.astext(), "html.parser")
            if not html.table or not html.table.select("tbody tr"):
                continue
            raise_index_names(html.table)
            if self.app.builder.format == "html":
                next(node.findall(nodes.raw))[:] = [nodes.Text(str(html))]
            else:
                words = [remark(p.text) for p in html("p")]
                node.parent.replace_self([from_html(html.table), *words])


def printed(entry: nodes.entry) -> str:
    """A string about as long as the entry is in print: a TeX command counts as one letter."""
    return re.sub(r"\\[A-Za-z]+", "x", entry.astext()).translate(str.maketrans("", "", "{}^_"))


def height(rows: list[list[str]], widths: list[int]) -> int:
    """About how many lines a table takes."""
    return sum(
        max(len(textwrap.wrap(text, width)) for text, width in zip(row, widths, strict=True))
        for row in rows
    )


class ColumnWidths(SphinxPostTransform):
    default_priority = 310
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for table in self.document.findall(nodes.table):
            for entry in table.findall(nodes.entry):
                if not entry.astext():
                    entry.clear()  # an empty paragraph would print as a second line

            rows = [[printed(entry) for entry in row.children] for row in table.findall(nodes.row)]
            columns = list(zip(*rows, strict=True))
            full = [3 + max(map(len, column)) for column in columns]
            if sum(full) <= LINE:
                continue
            # Each column gets its longest word, and shares the rest by how much more it needs.
            least = [4 + max(map(len, " ".join(column).split()), default=0) for column in columns]
            wanted = [max(a - b, 0) ** 0.7 for a, b in zip(full, least, strict=True)]
            share = max(LINE - sum(least), 0) / (sum(wanted) or 1)
            widths = [round(low + share * more) for low, more in zip(least, wanted, strict=True)]
            for spec, width in zip(table.findall(nodes.colspec), widths, strict=True):
                spec["colwidth"] = width

            table["classes"] = ["colwidths-given"]
            if height(rows, widths) > SHORT_TABLE:
                table["classes"].append("longtable")


def setup(app: Sphinx) -> None:
    app.add_post_transform(DataFrames)
    app.add_post_transform(ColumnWidths)
