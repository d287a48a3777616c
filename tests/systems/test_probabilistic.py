"""Probabilistic and imprecise structure functions."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import cases, seeded, sharing, type_maps

import oracle
import sigtools as st
from sigtools import ProbabilisticSystem

chances = hs.fractions(0, 1, max_denominator=50) | hs.sampled_from([F(1, 10**18), 1 - F(1, 10**18)])
intervals = hs.tuples(chances, chances).map(sorted).map(tuple)


def assert_is(system, f):
    expected = oracle.survival_signature(f, system.types)
    table = st.survival_signature(system)
    assert table.exact().tolist() == expected.tolist()
    np.testing.assert_allclose(table.values, expected.astype(float), rtol=1e-12)
    np.testing.assert_allclose(table.complement, (1 - expected).astype(float), rtol=1e-12)
    for up in oracle.subsets(system.components):
        assert system.probability(up) == pytest.approx(float(f(up)), rel=1e-12, abs=0)


def assert_between(system, lower, upper):
    assert system.imprecise
    assert_is(system.lower, lower)
    assert_is(system.upper, upper)
    expected = [oracle.survival_signature(f, system.types).tolist() for f in (lower, upper)]
    assert st.survival_signature(system).exact().tolist() == expected


@seeded(25)
@given(cases(5))
def test_probabilities_of_0_and_1_give_the_ordinary_results(case):
    system = ProbabilisticSystem.from_function(case.f, case.names, case.system.types)
    assert_is(system, case.f)
    assert st.signature(system).exact().tolist() == st.signature(case.system).exact().tolist()


@seeded(25)
@given(type_maps(list("ABCD")), hs.lists(intervals, min_size=16, max_size=16))
def test_any_table_of_bounds(types, values):
    table = dict(zip(oracle.subsets("ABCD"), values, strict=True))
    system = ProbabilisticSystem.from_table(table, list("ABCD"), types)
    assert_between(system, lambda up: table[up][0], lambda up: table[up][1])


def test_a_default_fills_the_table():
    system = ProbabilisticSystem.from_table({("A",): 0.1}, ["A"], default=(0, 1))
    assert (system.probability({"A"}), system.probability([])) == ((0.1, 0.1), (0, 1))


@seeded(25)
@given(sharing(3, 5), chances, chances)
def test_mixtures(drawn, a, b):
    parts = list(zip([a * b, a * (1 - b), 1 - a], drawn[0], strict=True))
    system = ProbabilisticSystem.mixture([(weight, case.system) for weight, case in parts])
    assert list(system.types) == list(drawn[1])
    assert_is(system, lambda up: sum(weight * bool(case.f(up)) for weight, case in parts))


@seeded(30)
@given(cases(6, min_components=2), hs.data())
def test_leaving_components_out(case, data):
    out = data.draw(hs.dictionaries(hs.sampled_from(case.names[1:]), intervals, min_size=1))

    def bound(end):
        p = {name: ends[end] for name, ends in out.items()}
        return lambda up: oracle.reliability(lambda more: case.f(up | more), p)

    system = ProbabilisticSystem.leaving_out(case.system, out)
    assert set(system.components) == set(case.names) - set(out)
    assert_between(system, bound(0), bound(1))
    mixed = ProbabilisticSystem.mixture([(0.25, system), (0.75, st.series("Z"))])
    assert_is(mixed.upper, lambda up: bound(1)(up) / 4 + F(3, 4) * ("Z" in up))


def test_a_mixture_of_100_components_runs_on_the_engine():
    parts = [(0.3, st.k_out_of_n(20, range(100))), (0.7, st.k_out_of_n(80, range(100)))]
    table = st.survival_signature(ProbabilisticSystem.mixture(parts))
    assert table.exact().tolist() == [0] * 20 + [F(3, 10)] * 60 + [1] * 21


PAIR = st.series("A", "B")


@pytest.mark.parametrize(
    ("way", "arguments", "message"),
    [
        ("from_function", (lambda up: 2 * len(up), ["A"]), r"\{A\} working must be a probability"),
        ("from_function", (lambda up: (0.6, 0.5), ["A"]), "lower bound 0.6 above"),
        ("from_function", (lambda up: float("nan"), ["A"]), "finite number"),
        ("from_function", (lambda up: (0.1, (0.2, 0.3)), ["A"]), "finite number"),
        ("from_table", ({("A",): 1}, ["A"]), r"lacks \{\}"),
        ("from_table", ({("a",): 1}, ["A"]), "Did you mean 'A'"),
        ("mixture", ([(0.5, PAIR), (0.4, PAIR)],), "add up to 0.9"),
        ("mixture", ([PAIR],), "pairs"),
        ("mixture", ([(1, "A")],), "needs a System"),
        (
            "mixture",
            ([(0.5, PAIR), (0.5, ProbabilisticSystem.leaving_out(PAIR, {"B": 0.5}))],),
            "'B' is left out of one part",
        ),
        ("leaving_out", (PAIR, {"C": 0.5}), "Unknown component 'C'"),
        ("leaving_out", (PAIR, {"A": 0.5, "B": 0.5}), "Keep at least one"),
    ],
)
def test_bad_input(way, arguments, message):
    with pytest.raises(st.InputError, match=message):
        getattr(ProbabilisticSystem, way)(*arguments)
