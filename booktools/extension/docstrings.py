"""Let docstrings be plain text, where Sphinx would find markup in a bar or a colon."""

import re
from typing import Any

from sphinx.application import Sphinx

from booktools.reference import DATACLASS_DEFAULT


def escape(app: Sphinx, kind: str, name: str, _: object, __: object, lines: list[str]) -> None:
    in_example = False
    for i, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line))
        if not in_example and "`" not in line:
            lines[i] = re.sub(r"\|(?=\w)", r"\\|", line)  # |x| is a modulus
    if kind in ("data", "attribute", "property") and lines and ": " in lines[0]:
        lines[0] = f": {lines[0]}"  # Napoleon takes all before the first colon for a type


def tidy_signature(app: Sphinx, *details: Any) -> tuple[str, str] | None:
    *_, signature, result = details
    if not signature:
        return None
    signature = re.sub(r", \*\*_\w+", "", signature)  # `solve` takes any keyword, to refuse it
    return signature.replace(DATACLASS_DEFAULT, "{}"), result


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", tidy_signature)
    app.connect("autodoc-process-docstring", escape, priority=400)
