"""The README's examples run and give what it shows."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RUNNER = Path(__file__).with_name("readme_examples.py")
run_examples = runpy.run_path(str(RUNNER))["run_examples"]


def test_every_python_block_of_the_readme(tmp_path):
    # Examples may read the course's data and write files of their own.
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    result = subprocess.run(
        [sys.executable, RUNNER, ROOT / "README.md"],
        cwd=tmp_path,
        env=dict(os.environ, PYTHONPATH=str(ROOT), MPLBACKEND="Agg"),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(
    "block",
    [
        "```python\nx / 3  # {}\n```",
        "```python\nprint(x / 3)  # {}  with a remark\n```",
        "```python\nprint(x / 3)  # a remark\n```\n\n```text\n{}\n```",
        "```pycon\n>>> x / 3\n{}\n```",
    ],
    ids=["comment", "printed", "text block", "session"],
)
def test_shown_output_is_compared(block):
    markdown = f"```python\nx = 1\n```\n\nThen:\n\n{block}\n"
    run_examples(markdown.format("0.333..."))
    with pytest.raises(AssertionError, match="the text shows"):
        run_examples(markdown.format("0.334..."))


def test_a_text_without_examples_fails():
    with pytest.raises(AssertionError, match="no Python block"):
        run_examples("```sh\nls\n```\n")
