"""Multistate systems of two-state components."""

from fractions import Fraction
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import seeded, sharing

import oracle
import sigtools as st
from sigtools import MultiStateSystem


def assert_is(system, state, top):
    names = system.components
    assert all(system.state(up) == state(up) for up in oracle.subsets(names))
    levels = [lambda up, k=k: state(up) >= k for k in range(1, top + 1)]
    for level, f in zip(system.levels, levels, strict=True):
        expected = oracle.survival_signature(f, system.types)
        assert st.survival_signature(level).exact().tolist() == expected.tolist()
    expected = oracle.joint_signature(levels, names)
    assert st.joint_signature(system).exact().tolist() == expected.tolist()


@seeded(20)
@given(sharing(3, 5))
def test_from_a_function_and_from_nested_levels(drawn):
    cases, types = drawn
    names = [name for members in types.values() for name in members]

    def total(up):
        return sum(bool(case.f(up)) for case in cases)

    assert_is(MultiStateSystem.from_function(total, names, types), total, 3)
    nested = MultiStateSystem.from_levels(accumulate((case.system for case in cases), st.series))
    assert_is(nested, lambda up: sum(accumulate((bool(c.f(up)) for c in cases), min)), 3)


@seeded(25)
@given(hs.lists(hs.integers(0, 9), min_size=1, max_size=5).filter(any), hs.data())
def test_from_capacities_in_tenths(tenths, data):
    demands = sorted(data.draw(hs.sets(hs.integers(1, sum(tenths)), min_size=1, max_size=3)))
    system = MultiStateSystem.from_capacities(
        {at: size / 10 for at, size in enumerate(tenths)}, [demand / 10 for demand in demands]
    )

    def state(up):
        return sum(sum(tenths[int(name)] for name in up) >= demand for demand in demands)

    assert_is(system, state, len(demands))


def test_capacities_past_64_bits():
    system = MultiStateSystem.from_capacities({"A": 2**70, "B": 1, "C": 1}, [2**70 + 1])
    assert st.signature(system.levels[0]).exact().tolist() == [Fraction(1, 3), Fraction(2, 3), 0]
    assert (system.state({"A"}), system.state({"A", "C"})) == (0, 1)


@pytest.mark.parametrize(
    ("way", "arguments", "message"),
    [
        ("function", (lambda up: len(up) + 1, ["A"]), r"not semicoherent: it gives 1 with \{\}"),
        ("function", (lambda up: 0, ["A"]), "not semicoherent"),
        ("function", (lambda up: [0, 2, 1][len(up)], ["A", "B"]), r"2 with \{B\}.*1 with \{A, B\}"),
        ("function", (lambda up: len(up) / 2, ["A"]), "whole number"),
        ("levels", ([st.series("A", "B"), st.series("A")],), r"not nested: with \{A\} working"),
        ("levels", ([],), "at least one"),
        ("levels", (["A"],), "needs a System"),
        ("capacities", ({"A": -1}, [1]), "'A' is negative"),
        ("capacities", ({"A": 5}, [2, 1]), "positive and rising"),
        ("capacities", ({"A": 5}, [6]), "never met"),
    ],
)
def test_bad_input(way, arguments, message):
    with pytest.raises(st.InputError, match=message):
        getattr(MultiStateSystem, f"from_{way}")(*arguments)
