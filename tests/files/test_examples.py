"""The example files hold what notebooks/data/README.md says."""

from pathlib import Path

import pytest

import sigtools as st
from sigtools.files import read_model, read_system, read_test_data

DATA = Path(__file__).resolve().parents[2] / "notebooks" / "data"


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("cooling-fault-tree.xml", {"component": 10}),
        ("waterworks-nodes.csv", {"pump": 3, "filter": 2, "valve": 3}),
        ("backbone-links.csv", {"fibre": 6, "radio": 4}),
        ("substation.graphml", {"line": 2, "breaker": 3, "transformer": 2}),
        ("brakes.json", {"mechanical": 2, "sensor": 3, "controller": 2}),
    ],
)
def test_systems(name, sizes):
    system = read_system(DATA / name)
    assert system.sizes == sizes
    assert system.is_coherent()


def test_the_fault_tree_has_lifetime_laws():
    model = read_model(DATA / "cooling-fault-tree.xml")
    assert {law.dist.name for law in model.values()} == {"expon", "weibull_min"}


def test_the_censored_test_is_the_complete_one_stopped_early():
    complete = read_test_data(DATA / "test-data.csv")
    stopped = read_test_data(DATA / "test-data-censored.csv")
    assert list(complete) == list(st.examples.eleven_components().types)
    assert [len(times) for times in complete.values()] == [10, 9, 8, 10]
    for kind, times in complete.items():
        assert (len(stopped[kind]), stopped[kind].num_censored()) == (len(times), sum(times > 2))


def test_the_manual_shows_files_that_open(file):
    manual = (DATA.parents[1] / "docs" / "files.md").read_text("utf-8")
    system = read_system(file("s.json", manual.split("```json")[1].split("```")[0]))
    assert system.min_cuts() == [{"A"}, {"B", "C"}]
    assert system.sizes == {"hub": 1, "line": 2}
