"""What the maintainers' pages say of the library is true."""

import ast
import re
from pathlib import Path

import pytest

import epilib as epi

ROOT = Path(__file__).parents[1]


def imports(node, in_function=False):
    """Each import that can run, and whether it waits for a call."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node, in_function
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, in_function or isinstance(node, ast.FunctionDef))


def test_imports_run_one_way():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    table = page.split("| In `epilib/` |")[1].split("\n\n")[0]
    order = re.findall(r"`(\w+)", " ".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)))
    for path in set(ROOT.glob("epilib/**/*.py")) - {ROOT / "epilib/__init__.py"}:
        parts = path.relative_to(ROOT / "epilib").with_suffix("").parts
        allowed = order[: order.index(parts[0])]
        for node, deferred in imports(ast.parse(path.read_text("utf-8"))):
            assert not re.match(r"\w+ epilib", ast.unparse(node)), f"{path}: use a relative import"
            if getattr(node, "level", 0) == len(parts):
                for alias in node.names:
                    module = node.module or alias.name  # `from . import name` has no module
                    target = module.split(".")[0]
                    assert target in allowed or (deferred and target == "plots"), (path, target)


def test_the_example_of_a_new_scheme_has_the_order_that_it_declares():
    page, names = (ROOT / "docs/extending.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    scheme, operator = names["scheme"], epi.Caputo(0.7)
    coarse, fine = (
        epi.solve(lambda t, y: -y, 1, operator, scheme=scheme, h=h, initial=[1]).y[0, -1]
        - epi.mittag_leffler(-1, 0.7)
        for h in (0.004, 0.002)
    )
    assert coarse / fine == pytest.approx(2 ** scheme.order(operator), rel=0.05)
