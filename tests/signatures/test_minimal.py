"""The minimal and maximal signatures of paper 4."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from strategies import cases, seeded

import oracle
import sigtools as st


def test_table_1_of_paper_4():
    weights = st.minimal_signature(st.examples.two_types())
    printed = [[0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 2, -2], [1, 0, -3, 2]]
    assert weights.exact().tolist() == weights.values.tolist() == printed
    assert list(weights.to_frame()) == ["type 1", "type 2", "Coefficient"]


def polynomial(weights, point):
    return sum(w * math.prod(map(pow, point, m)) for m, w in np.ndenumerate(weights.exact()))


@seeded(40)
@given(cases())
def test_weights_are_the_coefficients_of_the_reliability_polynomial(case):
    types = case.system.types
    point = [Fraction(1, prime) for prime in (101, 103, 107)[: len(types)]]
    p = {name: x for x, names in zip(point, types.values(), strict=True) for name in names}
    table = st.survival_signature(case.system)
    minimal, maximal = st.minimal_signature(case.system), st.maximal_signature(table)
    assert polynomial(minimal, point) == oracle.reliability(case.f, p)
    assert polynomial(maximal, [1 - x for x in point]) == 1 - oracle.reliability(case.f, p)
    for weights in (minimal, maximal):
        assert weights.to_survival_signature().exact().tolist() == table.exact().tolist()


@pytest.mark.parametrize("n", [70, 1100])
def test_alternating_weights_of_large_systems_are_exact(n):
    weights = st.minimal_signature(st.parallel(*range(n)))
    assert weights.exact().tolist() == [
        0,
        *(-((-1) ** m) * math.comb(n, m) for m in range(1, n + 1)),
    ]
    assert weights[1] == n
    assert np.isinf(weights.values).any() == (n > 1030)


def test_a_simulated_signature_is_refused():
    estimate = st.estimate_survival_signature(st.examples.bridge(), samples=10, seed=0)
    with pytest.raises(st.InputError, match="needs an exact signature"):
        st.minimal_signature(estimate)
