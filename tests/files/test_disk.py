import os

import pytest

import sigtools as st
from sigtools.files import read_system, write_signature, write_system

SYSTEM = st.series("A", "B")


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [OSError(28, "No space left"), KeyboardInterrupt()])
@pytest.mark.parametrize("name", ["old.json", "old.csv", "old.xlsx", "old.tex"])
def test_a_failed_write_leaves_the_old_file_whole(file, monkeypatch, name, fault, step):
    def fail(*arguments):
        raise fault

    path = file(name, "precious")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(st.InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        if name.endswith(".json"):
            write_system(SYSTEM, path)
        else:
            write_signature(st.signature(SYSTEM), path)
    assert path.read_text() == "precious"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions and links")
def test_a_write_keeps_permissions_and_links(file, tmp_path):
    path, link = file("old.json", "old"), tmp_path / "link.json"
    path.chmod(0o640)
    link.symlink_to(path)
    write_system(SYSTEM, link)
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o640
    assert read_system(path).components == ("A", "B")


def test_wrong_paths(file, tmp_path):
    file("plant.json", "{}")
    for call, message in [
        (lambda: read_system(tmp_path / "plnt.json"), "no such file.*mean 'plant.json'"),
        (lambda: read_system(tmp_path / "a.xls"), r"a\.xls: The extension.*\.xlsx"),
        (lambda: write_system(SYSTEM, tmp_path / "a.csv"), r"one of \.json"),
        (lambda: write_system(SYSTEM, tmp_path / "no" / "a.json"), "Check the folder"),
        (lambda: write_system("a.json", SYSTEM), "file's name as text"),
        (lambda: write_system("A & B", tmp_path / "a.json"), "needs a System"),
        (lambda: write_signature(SYSTEM, tmp_path / "a.csv"), r"survival_signature\(system\)"),
    ]:
        with pytest.raises(st.InputError, match=message):
            call()
