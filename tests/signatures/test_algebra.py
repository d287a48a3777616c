"""Comparing and combining signatures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import cases, seeded

import oracle
import sigtools as st

formula = st.System.from_formula


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("A | B", "A & B", "first"),
        ("A & (B | C)", "A", "second"),
        ("A & (B | C)", "A & B", "first"),
        ("atleast(2, A, B, C)", "A", "neither"),
        ("A | A & B", "C", "equal"),
    ],
)
def test_comparison_of_systems_of_different_sizes(first, second, verdict):
    assert st.compare(formula(first), formula(second)).verdict == verdict
    assert st.compare(st.signature(formula(first)), formula(second)).verdict == verdict


@seeded(40)
@given(cases(4), cases(4))
def test_comparison_agrees_with_padded_systems(one, other):
    sizes = [case.system.sizes for case in (one, other)]
    common = {kind: max(own.get(kind, 0) for own in sizes) for kind in sizes[0] | sizes[1]}

    def padded(case):
        idle = {kind: [f"{kind} {i}" for i in range(n)] for kind, n in common.items()}
        types = {k: [*case.system.types.get(k, []), *idle[k]][:n] for k, n in common.items()}
        return oracle.survival_signature(case.f, types)

    first, second = padded(one), padded(other)
    result = st.compare(one.system, other.system)
    assert result.second.exact().tolist() == second.tolist()
    assert (result.verdict in ("first", "equal")) == (first >= second).all()
    assert (result.verdict in ("second", "equal")) == (first <= second).all()


@pytest.mark.parametrize(
    ("join", "rule"), [(st.series_signature, all), (st.parallel_signature, any)]
)
@seeded(25)
@given(hs.lists(cases(3), min_size=1, max_size=3))
def test_disjoint_subsystems(join, rule, parts):
    types = {}
    for at, case in enumerate(parts):
        for kind, names in case.system.types.items():
            types.setdefault(kind, []).extend((at, name) for name in names)

    def whole(up):
        return rule(case.f(frozenset(n for i, n in up if i == at)) for at, case in enumerate(parts))

    table = join(*(st.survival_signature(case.system) for case in parts))
    assert list(table.sizes) == list(types)
    assert table.exact().tolist() == oracle.survival_signature(whole, types).tolist()


def test_bounds_combine_end_by_end():
    unknown = st.SignatureBounds.from_partial({"component": 2}, {})
    bounds = st.series_signature(unknown, st.series("C"))
    for end, text in ((bounds.lower, "A & B & C"), (bounds.upper, "(A | B) & C")):
        assert end.exact().tolist() == st.survival_signature(formula(text)).exact().tolist()


def test_rounded_tables_give_rounded_results():
    exact = st.survival_signature(formula("A & (B | C)"))
    rounded = st.SurvivalSignature(exact.sizes, exact.values, None, method="rounded")
    assert st.compare(rounded, exact.extended(5)).verdict == "equal"
    joined = st.parallel_signature(rounded, exact)
    assert joined.method == "rounded"
    np.testing.assert_allclose(
        joined.values, st.parallel_signature(exact, exact).values, rtol=1e-12
    )
    with pytest.raises(st.InputError, match="no exact form"):
        joined.exact()


@pytest.mark.parametrize("function", [st.compare, st.series_signature, st.parallel_signature])
def test_a_simulated_table_is_refused_with_a_way_out_that_works(function):
    x = st.estimate_survival_signature(st.examples.two_types(), samples=20, seed=0)
    with pytest.raises(st.InputError, match=f"{function.__name__} cannot allow.*from_values"):
        function(x, x)
    taken = st.SurvivalSignature.from_values(x.values, x.sizes)
    assert taken.values.tolist() == x.values.tolist()


def test_subsystems_that_share_a_component_are_refused():
    with pytest.raises(st.InputError, match="share 'B'"):
        st.series_signature(formula("A | B"), formula("B | C"))
