"""Random systems, stated in each way, agree exactly with brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import WAYS, cases, seeded

import oracle
import sigtools as st

each_way = pytest.mark.parametrize("way", WAYS, ids=lambda way: way.__name__)


def assert_survival_signature(case):
    expected = oracle.survival_signature(case.f, case.system.types)
    table = st.survival_signature(case.system)
    np.testing.assert_array_equal(table.exact(), expected, strict=True)
    np.testing.assert_allclose(table.values, expected.astype(float), rtol=1e-12)
    np.testing.assert_allclose(table.complement, (1 - expected).astype(float), rtol=1e-12)


@each_way
@seeded(40)
@given(hs.data())
def test_small_systems(way, data):
    case = data.draw(cases(7, ways=[way]))
    system, f, names = case.system, case.f, case.names
    assert_survival_signature(case)
    assert all(system.works(up) == f(up) for up in oracle.subsets(names))
    assert sorted(map(sorted, system.min_paths())) == sorted(
        map(sorted, oracle.min_paths(f, names))
    )
    assert sorted(map(sorted, system.min_cuts())) == sorted(map(sorted, oracle.min_cuts(f, names)))
    assert set(system.relevant_components()) == oracle.relevant(f, names)
    assert system.is_coherent() == (oracle.relevant(f, names) == set(names))


@each_way
@seeded(6)
@given(hs.data())
def test_systems_large_enough_to_have_their_order_searched(way, data):
    assert_survival_signature(data.draw(cases(12, ways=[way], min_components=11)))


@seeded(60)
@given(cases(6))
def test_signature_is_the_law_of_the_fatal_failure(case):
    expected = oracle.signature(case.f, case.names)
    assert st.signature(case.system).exact().tolist() == expected.tolist()
    assert st.signature(st.survival_signature(case.system)).exact().tolist() == expected.tolist()
