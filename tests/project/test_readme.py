"""The examples of the README and the manual run and give what they show; their links work."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RUNNER = Path(__file__).with_name("readme_examples.py")
run_examples = runpy.run_path(str(RUNNER))["run_examples"]
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
TEXTS = {page: (ROOT / page).read_text(encoding="utf-8") for page in PAGES}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", TEXTS[page])
    assert [
        target for target in targets if not (ROOT / page).parent.joinpath(target).exists()
    ] == []
    assert page == "README.md" or f"({page})" in TEXTS["README.md"]


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in TEXTS[page]])
def test_every_python_block(page, tmp_path):
    # Examples may read the course's data and write files of their own.
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    result = subprocess.run(
        [sys.executable, RUNNER, ROOT / page],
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
