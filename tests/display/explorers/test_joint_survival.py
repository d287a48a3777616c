import numpy as np
import pytest
from scipy import stats

import oracle
from sigtools.display import explore

SYSTEMS = [
    lambda up: "A" in up or {"B", "C"} <= up,
    lambda up: "B" in up and ("A" in up or "D" in up),
]


def test_the_start_is_example_2():
    data = explore("joint-survival").picture.data
    # Rows are t2 and columns t1, in steps of 0.1.
    assert data["probability"][5, 10] == pytest.approx(0.287726020660500)
    assert data["probability"][10, 5] == pytest.approx(0.199931143748682)
    assert data["mark"].tolist() == [0.5, 1]


def test_both_maps_follow_the_distributions():
    explorer = explore("joint-survival")
    shared, own = explorer.controls["model"].children
    shared.family.value = "Weibull"
    own.parameters["mean"].value = 3
    laws = dict.fromkeys("AB", stats.weibull_min(2).sf) | dict.fromkeys("CD", stats.expon(0, 3).sf)
    both, first, second = (
        oracle.joint_survival(SYSTEMS, times, laws) for times in [(0.7, 1.2), (0.7, 0), (0, 1.2)]
    )
    data = explorer.picture.data
    assert data["probability"][12, 7] == pytest.approx(both)
    assert data["joint − product"][12, 7] == pytest.approx(both - first * second)
    np.testing.assert_allclose(data["joint − product"][0], 0, atol=1e-12)
