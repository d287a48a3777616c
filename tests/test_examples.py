"""The named systems are those of the papers and the reference results."""

from fractions import Fraction as F

import pytest

import sigtools as st
from sigtools import examples


def test_the_state_vectors_listed_in_paper_1():
    system = examples.two_types()
    order = [*system.types["type 1"], *system.types["type 2"]]
    for vector in ("100101", "110101", "110011", "101110", "101101"):
        assert system.works(name for name, bit in zip(order, vector, strict=True) if bit == "1")


def test_the_bridge():
    assert set(examples.bridge().min_paths()) == set(map(frozenset, ["AD", "BE", "ACE", "BCD"]))


def test_the_system_of_aslett_coolen_and_wilson():
    table = st.survival_signature(examples.eleven_components()).exact()
    indices = [(0, 1, 3, 1), (1, 1, 2, 0), (2, 1, 1, 1), (2, 3, 1, 1)]
    assert [table[index] for index in indices] == [F(1, 6), F(2, 27), F(7, 18), F(7, 9)]


def test_links_are_listed_from_the_left_and_then_from_above():
    assert examples.link_grid(2, 3, types=2).types == {
        "odd": ("1-2", "1-4", "2-5", "3-6"),
        "even": ("2-3", "4-5", "5-6"),
    }


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: examples.shared_example_2("text"), "'figure' or 'table'"),
        (lambda: examples.node_grid(0), "rows"),
        (lambda: examples.node_grid(3, types=3), "from 1 to 2"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(st.InputError, match=message):
        call()
