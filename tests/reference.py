"""Reference files from other programs, which lie beside the repository and not in it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2] / "shared" / "reference"
# Name, basic events, and SCRAM's top-event probability with each of them at 0.01.
FAULT_TREES = [
    ("baobab1", 61, 1.01708e-4),
    ("baobab3", 80, 2.24117e-3),
    ("edfpa15p", 100, 7.36302e-2),
    ("das9209", 109, 1.058e-13),
    ("das9207", 276, 0.346696),
    ("jbd9601", 533, 0.755091),
]


def path(relative):
    """The reference file; the calling test is skipped where it is absent."""
    found = ROOT / relative
    if not found.exists():
        pytest.skip(f"the reference file ../shared/reference/{relative} is absent")
    return found
