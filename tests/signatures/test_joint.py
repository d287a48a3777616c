"""Joint signatures: brute force, and the tables of the two papers."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import cases, seeded, sharing

import oracle
import sigtools as st


@pytest.mark.parametrize(("count", "components"), [(1, 5), (2, 6), (3, 5), (4, 3)])
@seeded(30)
@given(hs.data(), hs.booleans())
def test_joint_survival_signature_agrees_with_the_oracle(count, components, data, same_time):
    drawn, types = data.draw(sharing(count, components))
    works = data.draw(hs.none() | hs.lists(hs.booleans(), min_size=count, max_size=count))
    table = st.joint_survival_signature(
        *(case.system for case in drawn), works=works, same_time=same_time
    )
    axes, expected = oracle.joint_survival_signature(
        [case.f for case in drawn], [case.names for case in drawn], types, works, same_time
    )
    assert [(axis.type, axis.systems, axis.seen_by) for axis in table.axes] == axes
    np.testing.assert_array_equal(table.exact(), expected, strict=True)
    np.testing.assert_allclose(table.values, expected.astype(float), rtol=1e-12)


@pytest.mark.parametrize("count", [1, 2, 3])
@seeded(30)
@given(hs.data())
def test_joint_signature_agrees_with_all_failure_orders(count, data):
    drawn, types = data.draw(sharing(count, 6))
    names = [name for members in types.values() for name in members]
    expected = oracle.joint_signature([case.f for case in drawn], names)
    law = st.joint_signature(*(case.system for case in drawn))
    np.testing.assert_array_equal(law.exact(), expected, strict=True)


def test_table_1_of_paper_2():
    first, second = st.examples.shared_example_1()
    printed = {
        ("DF", "AC", "C"), ("DG", "AC", "A"), ("DF", "BC", "B"), ("DF", "BC", "C"),
        ("EF", "AB", "B"), ("EG", "AB", "A"), ("EF", "AC", "C"), ("EG", "AC", "A"),
        ("EF", "BC", "B"), ("EF", "BC", "C"),
    }  # fmt: skip
    working = {
        (one + two, pair, last)
        for one, two, pair in product("DE", "FG", ["AB", "AC", "BC"])
        for last in pair
        if first.works({one, *pair}) and second.works({two, last})
    }
    assert working == printed
    assert st.joint_survival_signature(first, second).exact()[1, 1, 2, 1] == Fraction(10, 24)


TABLE_2 = {
    (0, 1, 1, 1): 0.5, (1, 0, 1, 1): 0, (1, 1, 1, 1): 0.5, (0, 0, 1, 1): 0, (0, 0, 2, 1): 0,
    (0, 1, 2, 1): 0.5, (1, 0, 2, 1): 0, (1, 1, 2, 1): 0.5, (0, 0, 1, 2): 0.5, (0, 1, 1, 2): 0.5,
    (1, 0, 1, 2): 1, (1, 1, 1, 2): 1, (1, 1, 2, 2): 1,
}  # fmt: skip


@pytest.mark.parametrize(("reading", "changes"), [("table", {}), ("figure", {(0, 1, 1, 1): 0})])
def test_table_2_of_paper_2(reading, changes):
    table = st.joint_survival_signature(*st.examples.shared_example_2(reading))
    assert {index: table.exact()[index] for index in TABLE_2} == TABLE_2 | changes
    assert list(table.to_frame()) == ["l1", "l2", "l[1]2", "l1[2]", "Probability"]
    assert table[1, 0, 1, 2] == 1  # although the text calls l1 + l2 < 2 trivially zero


def test_in_the_reading_of_table_2_the_first_system_outlives_the_second():
    systems = st.examples.shared_example_2("table")
    table = st.joint_survival_signature(*systems, works=[False, True], same_time=True)
    assert not table.values.any()


@pytest.mark.parametrize("reading", ["table", "figure"])
def test_table_3_of_paper_2(reading):
    systems = st.examples.shared_example_3(reading)
    table = st.joint_survival_signature(*systems, same_time=True)
    assert [axis.label for axis in table.axes] == ["l3", "l12", "l13", "l23", "l123"]
    for (e, b, c, d, a), value in np.ndenumerate(table.exact()):
        assert value == (b and d and (a or (c and e)))
    assert st.joint_survival_signature(*systems).values.size == 2**10


def test_joint_signature_of_paper_3_and_proposition_1():
    law = st.joint_signature(*st.examples.shared_example_2())
    assert (12 * law.exact()).tolist() == [[0, 0, 0, 0], [1, 1, 2, 0], [1, 3, 1, 0], [1, 1, 1, 0]]
    tail = law.tail()
    assert tail.values.shape == (5, 5)
    for (k, l), value in np.ndenumerate(tail.exact()):
        assert value == law.exact()[k:, l:].sum()
    np.testing.assert_allclose(tail.values, tail.exact().astype(float), rtol=1e-12)
    assert tail.to_signature().exact().tolist() == law.exact().tolist()


def test_systems_that_share_nothing_are_independent():
    one, other = st.examples.bridge(), st.k_out_of_n(2, ["x", "y", "z"])
    expected = np.multiply.outer(*(st.survival_signature(s).exact() for s in (one, other)))
    assert st.joint_survival_signature(one, other).exact().tolist() == expected.tolist()


def shifted_grid(first, start=0, end=35):
    edges = [(u + first - 1, v + first - 1) for u, v in st.examples.grid_edges(6)]
    return st.System.from_graph([("s", first + start), *edges, (first + end, "t")])


def test_overlapping_grids_have_each_grid_as_a_margin():
    table = st.joint_survival_signature(shifted_grid(1), shifted_grid(25))
    alone = shifted_grid(1).with_types({"own": range(1, 25), "shared": range(25, 37)})
    expected = st.survival_signature(alone).values
    np.testing.assert_allclose(table[:, -1, :, -1], expected, rtol=1e-12)
    np.testing.assert_allclose(table[-1, :, -1, :], expected, rtol=1e-12)  # by symmetry


def test_crossed_grids_have_the_grid_signature_as_both_margins():
    law = st.joint_signature(shifted_grid(1), shifted_grid(1, 5, 30)).exact()
    expected = st.signature(st.examples.node_grid(6)).exact().tolist()
    assert law.sum(axis=0).tolist() == law.sum(axis=1).tolist() == expected
    assert law.tolist() == law.T.tolist()


def test_joint_signature_past_64_bits():
    law = st.joint_signature(st.k_out_of_n(40, range(70)), st.k_out_of_n(20, range(70)))
    assert law.exact()[30, 50] == 1


def test_two_types_for_one_component_is_an_error():
    one = st.series("A", "B", types={"pump": ["A", "B"]})
    other = st.series("B", "C", types={"valve": ["B", "C"]})
    with pytest.raises(st.InputError, match="'B' has two types, 'pump' and 'valve'"):
        st.joint_survival_signature(one, other)


@pytest.mark.parametrize("works", [[True], [True, "no"], True, [[True], []]])
def test_works_needs_a_truth_value_for_each_system(works):
    with pytest.raises(st.InputError, match="each of the 2 systems"):
        st.joint_survival_signature(*st.examples.shared_example_2(), works=works)


def test_a_table_with_too_many_axes_points_to_joint_lifetime():
    systems = [st.k_out_of_n(k, range(30)) for k in range(1, 9)]
    with pytest.raises(st.TooLargeError, match="joint_lifetime"):
        st.joint_survival_signature(*systems)


def test_too_many_orders_of_times_are_refused(budget):
    budget(2**25)
    with pytest.raises(st.TooLargeError, match="orders of 13 systems"):
        st.joint_survival_signature(*[st.series("A")] * 13)


@seeded(15)
@given(hs.lists(cases(13, max_types=0, min_components=11), min_size=2, max_size=2))
def test_pairs_large_enough_to_have_their_common_order_searched(pair):
    table = st.joint_survival_signature(*(case.system for case in pair), same_time=True)
    one, other = (set(case.names) for case in pair)
    groups = {at: g for at, g in enumerate([one - other, other - one, one & other]) if g}
    expected = oracle.survival_signature(lambda up: all(case.f(up) for case in pair), groups)
    assert table.exact().tolist() == expected.tolist()
