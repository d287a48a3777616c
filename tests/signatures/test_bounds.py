"""Bounds from a partly known signature."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import cases, seeded

import oracle
import sigtools as st

from_partial = st.SignatureBounds.from_partial


@seeded(40)
@given(cases(), hs.data())
def test_bounds_are_the_nearest_known_entries_below_and_above(case, data):
    truth = oracle.survival_signature(case.f, case.system.types)
    indices = list(np.ndindex(truth.shape))
    known = {index: truth[index] for index in data.draw(hs.lists(hs.sampled_from(indices)))}
    bounds = from_partial(case.system.sizes, known)
    lower, upper = bounds.exact()
    known |= {indices[0]: 0, indices[-1]: 1}
    for index in indices:
        assert lower[index] == max(v for i, v in known.items() if np.less_equal(i, index).all())
        assert upper[index] == min(v for i, v in known.items() if np.less_equal(index, i).all())
    assert bounds.values.tolist() == bounds.exact().astype(float).tolist()
    assert bounds.method == "exact"


def test_every_entry_known_as_a_float_leaves_no_gap():
    table = st.survival_signature(st.examples.node_grid(6, types=2))
    bounds = from_partial(table.sizes, dict(np.ndenumerate(table.values)))
    np.testing.assert_allclose(bounds.values, [table.values] * 2, rtol=1e-12)


def test_the_corners_are_free_if_the_system_need_not_be_coherent():
    frame = from_partial({"a": 2}, {1: 0.5}, coherent=False).to_frame()
    assert frame.to_dict("list") == {"a": [0, 1, 2], "Lower": [0, 0.5, 0.5], "Upper": [0.5, 0.5, 1]}


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({(1, 1): 0.6, (2, 1): 0.4}, r"\(1, 1\) = 0.6 and \(2, 1\) = 0.4 contradict"),
        ({(1, 1): 1.2}, "from 0 to 1"),
        ({(1, 4): 0.5}, "number of 'b' must be a whole number from 0 to 3"),
        ({1: 0.5}, "a number for each of 'a', 'b'"),
    ],
)
def test_bad_entries_are_named(known, message):
    with pytest.raises(st.InputError, match=message):
        from_partial({"a": 3, "b": 3}, known)


def test_a_lower_bound_above_the_upper_is_refused():
    high, low = (st.survival_signature(join("A", "B")) for join in (st.parallel, st.series))
    with pytest.raises(st.InputError, match=r"above the upper at \(1,\)"):
        st.SignatureBounds(high, low)
