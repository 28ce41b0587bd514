"""The cell for Colab, tried with no network on a local copy of the project. Colab is not run."""

import os
import shutil
import subprocess
import sysconfig
import venv
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from booktools import colab, generated, notebooks

ARCHIVE = "https://github.com/OWNER/NAME/archive/main.zip"


def test_the_stored_notebooks_agree_with_the_address():
    stale = [path.name for path in colab.stale(notebooks.find(), colab.configured_archive())]
    assert stale == [], f"run: {generated.COMMAND}"


@pytest.mark.parametrize("ending", ["", "/", ".git"])
def test_an_address_may_be_written_in_any_usual_way(ending):
    assert colab.archive_of(f"https://github.com/OWNER/NAME{ending}", "main") == ARCHIVE


def test_the_cell_follows_the_address_and_leaves_no_trace(tmp_path):
    path = Path(shutil.copy(*notebooks.find(["09"]), tmp_path))
    colab.write(path, None)
    without = path.read_bytes()

    colab.write(path, "https://github.com/OLD/NAME/archive/main.zip")
    assert colab.stale([path], ARCHIVE) == [path]
    colab.write(path, ARCHIVE)
    assert colab.stale([path], ARCHIVE) == []

    code = [cell for cell in notebooks.read(path).cells if cell.cell_type == "code"]
    assert [cell for cell in code if "%pip" in cell.source] == code[:1]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))

    colab.write(path, None)
    assert path.read_bytes() == without


def python_without_epilib(folder):
    """An environment that, like Colab's, has the scientific packages and not ours."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    for package in Path(sysconfig.get_path("purelib")).iterdir():
        if "epilib" not in package.name:
            Path(paths["purelib"], package.name).symlink_to(package)
    return Path(paths["scripts"], "python")


def publish(repository):
    """The part of GitHub's zip file that pip needs."""
    (repository / "archive").mkdir(parents=True)
    with zipfile.ZipFile(repository / "archive/main.zip", "w") as archive:
        for pattern in ("pyproject.toml", "README.md", "LICENSE*", "epilib/**/*"):
            for file in notebooks.ROOT.glob(pattern):
                if "__pycache__" not in file.parts:
                    archive.write(file, f"NAME-main/{file.relative_to(notebooks.ROOT)}")


@pytest.mark.skipif(os.name == "nt", reason="It needs symbolic links.")
def test_the_cell_installs_the_library_once(tmp_path, away_from_the_checkout):
    publish(repository := tmp_path / "NAME")
    python = python_without_epilib(tmp_path / "env")
    notebook = tmp_path / "chapter.ipynb"
    cell = new_code_cell("import epilib as epi\nprint(epi.__file__, epi.models.sir.y0[0])")
    nbformat.write(new_notebook(cells=[cell]), notebook)

    offline = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "false"}  # false turns it off
    environment = os.environ | offline

    def run():
        command = [python, "-m", "IPython", notebook]
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return result.stdout.decode()

    assert "No module named 'epilib'" in run()

    colab.write(notebook, colab.archive_of(repository.as_uri(), "main"))
    *_, last_line = run().splitlines()
    assert last_line.startswith(str(tmp_path / "env")) and last_line.endswith(" 990.0")

    shutil.rmtree(repository)  # pip would now complain, if it were called
    assert run().splitlines() == [last_line]
