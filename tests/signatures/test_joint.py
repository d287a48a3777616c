"""Joint signatures: brute force, and the tables of the two papers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs

import oracle
import sigtools as st
from strategies import seeded, sharing


@pytest.mark.parametrize(("count", "components"), [(1, 5), (2, 6), (3, 5), (4, 3)])
@seeded(30)
@given(hs.data(), hs.booleans())
def test_joint_survival_signature_agrees_with_the_oracle(count, components, data, same_time):
    cases, types = data.draw(sharing(count, components))
    works = data.draw(hs.none() | hs.lists(hs.booleans(), min_size=count, max_size=count))
    table = st.joint_survival_signature(
        *(case.system for case in cases), works=works, same_time=same_time
    )
    axes, expected = oracle.joint_survival_signature(
        [case.f for case in cases], [case.names for case in cases], types, works, same_time
    )
    assert [(axis.type, axis.systems, axis.seen_by) for axis in table.axes] == axes
    np.testing.assert_array_equal(table.exact(), expected, strict=True)
    np.testing.assert_allclose(table.values, expected.astype(float), rtol=1e-12)


@pytest.mark.parametrize("count", [1, 2, 3])
@seeded(30)
@given(hs.data())
def test_joint_signature_agrees_with_all_failure_orders(count, data):
    cases, types = data.draw(sharing(count, 6))
    names = [name for members in types.values() for name in members]
    expected = oracle.joint_signature([case.f for case in cases], names)
    law = st.joint_signature(*(case.system for case in cases))
    np.testing.assert_array_equal(law.exact(), expected, strict=True)
