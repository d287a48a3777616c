"""Binder's budget: each notebook from a cold kernel, each explorer's redraw, and the import."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.case import RUNS, Case, Measured, timed

ROOT = Path(__file__).resolve().parents[1]
_REPORT_PEAK = "from benchmarks.case import peak_megabytes; print(peak_megabytes())"


def _notebook(path: Path) -> Measured:
    import nbformat

    from tools.refresh_notebooks import execute

    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(_REPORT_PEAK))
    seconds, _ = timed(lambda: execute(notebook, path.parent))
    return Measured(seconds, megabytes=float(notebook.cells[-1].outputs[0].text))


def _moves(widget: Any) -> Iterator[tuple[Any, str, list[Any]]]:
    """Each visible control, the trait that sets it, and its ends or choices."""
    if widget.layout.display == "none" or getattr(widget, "disabled", False):
        return
    for child in getattr(widget, "children", ()):
        yield from _moves(child)
    if hasattr(widget, "options"):
        if not isinstance(widget.index, tuple):
            yield widget, "index", list(range(len(widget.options)))
    elif hasattr(widget, "min"):
        ends = [
            widget.base**end if hasattr(widget, "base") else end for end in (widget.min, widget.max)
        ]
        yield widget, "value", [tuple(ends)] if isinstance(widget.value, tuple) else ends
    elif isinstance(getattr(widget, "value", None), bool):
        yield widget, "value", [not widget.value]


def _redraws(name: str) -> Measured:
    """The slowest of all single moves from the starting position, PNG included."""
    from sigtools.display import explore

    explorer = explore(name)
    moves = [move for top in explorer.controls.values() for move in _moves(top)]

    def one_round() -> Iterator[float]:
        for control, trait, values in moves:
            start = getattr(control, trait)
            for value in (value for value in values if value != start):
                yield timed(partial(setattr, control, trait, value))[0]
                setattr(control, trait, start)

    times = np.array([list(one_round()) for _ in range(RUNS)])
    spread = f"{times.size} redraws: median {np.median(times):.2f} s, worst {times.max():.2f} s"
    return Measured(np.median(times, axis=0).max(), spread)


def _import_overhead() -> Measured:
    code = (
        "import numpy, scipy.stats, pandas, time; start = time.perf_counter(); "
        "import sigtools; print(time.perf_counter() - start)"
    )
    return Measured(float(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)))


def cases() -> Iterator[Case]:
    yield Case("import, beyond NumPy, scipy.stats, pandas", _import_overhead, 0.3)
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        yield Case(f"notebook {path.stem}", partial(_notebook, path), 30, 1000, repeat=False)
    for path in sorted((ROOT / "sigtools" / "display" / "explorers").glob("[!_]*")):
        name = path.stem.replace("_", "-")
        yield Case(f"explorer {name}", partial(_redraws, name), 0.3, repeat=False)
