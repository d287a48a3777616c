"""Reference files from other programs, which lie beside the repository and not in it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2] / "shared" / "reference"


def path(relative):
    """The reference file; the calling test is skipped where it is absent."""
    found = ROOT / relative
    if not found.exists():
        pytest.skip(f"the reference file ../shared/reference/{relative} is absent")
    return found
