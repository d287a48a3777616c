"""The command line: ``python -m sigtools notebooks DIR`` copies the course notebooks."""

import argparse
import os
import shutil
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _course_folder() -> Path:
    """The notebooks: inside the package in a wheel, beside it in a checkout."""
    for folder in (_PACKAGE / "notebooks", _PACKAGE.parent / "notebooks"):
        if folder.is_dir():
            return folder
    raise FileNotFoundError("this installation has none; install the package again")


def _copy_course(source: Path, target: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that `target` lacks; return those copied and those left alone."""
    copied, kept = [], []
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source)
        if path.is_dir() or any(part.startswith((".", "__pycache__")) for part in name.parts):
            continue
        destination = target / name
        if os.path.lexists(destination):
            kept.append(name)
        else:
            destination.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, destination)  # not the mode: the source may be read-only
            copied.append(name)
    return copied, kept


def main(argv: list[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m sigtools")
    commands = parser.add_subparsers(dest="command", required=True)
    summary = "copy the notebooks, their solutions and data to a folder, overwriting nothing"
    notebooks = commands.add_parser("notebooks", help=summary, description=summary)
    notebooks.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    # The Windows shells leave "~" as it is.
    target = parser.parse_args(argv).folder.expanduser()
    try:
        copied, kept = _copy_course(_course_folder(), target)
    except OSError as error:
        print(f"Cannot copy the notebooks to {target}: {error}", file=sys.stderr)
        return 1
    for name in kept:
        print(f"Kept your {target / name}")
    print(f"Copied {len(copied)} of {len(copied) + len(kept)} files to {target}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
