import math

import pytest
from pytest import approx
from scipy import stats

import sigtools as st

PAIR, UNIT = st.parallel("A", "B"), st.exponential(rate=1)


def test_marshall_olkin():
    rates = {"A": st.exponential(1), "B": st.exponential(2)}
    model = st.CommonCauseShocks(rates, [(st.exponential(3), ["A", "B"])])
    joint = st.joint_lifetime([st.series("A"), st.series("B")], model)
    assert joint.sf(0.2, 0.5) == approx(math.exp(-0.2 - 1 - 1.5), rel=1e-12)
    assert joint.correlation()[0, 1] == approx(3 / 6, rel=1e-8)
    assert st.lifetime(PAIR, model).mean() == approx(1 / 4 + 1 / 5 - 1 / 6, rel=1e-9)
    assert st.lifetime(PAIR, model).pdf(0) == approx(3, rel=1e-9)


def test_shocks_nest_and_take_a_single_name():
    model = st.CommonCauseShocks(st.CommonCauseShocks(UNIT, [(UNIT, 1)]), [(UNIT, "2")])
    assert st.lifetime(st.series(1, 2), model).mean() == approx(1 / 4, rel=1e-9)


def test_a_rare_shock_keeps_its_digits():
    model = st.CommonCauseShocks(UNIT, [(st.exponential(1e-12), ["A", "B"])])
    expected = math.expm1(-1e-12) ** 2 + 1e-24
    assert st.lifetime(PAIR, model).cdf(1e-12) == approx(expected, rel=1e-12, abs=0)


def test_a_certain_shock_ends_the_support():
    life = st.lifetime(PAIR, st.CommonCauseShocks(UNIT, [(stats.uniform(0, 2), ["A", "B"])]))
    assert life.ppf(1) == 2
    with pytest.raises(st.InputError, match="t = 2"):
        life.mrl(2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: st.MultivariatePareto(1, alpha=0), "alpha"),
        (lambda: st.MultivariatePareto({"A": -1, "B": 1}, 2), "theta of 'A'"),
        (lambda: st.MultivariatePareto(1e-320, 2), "theta"),
        (lambda: st.MultivariatePareto({"A": 1}, 2), "No entry for component 'B'"),
        (lambda: {"A": UNIT, "b": UNIT}, "Unknown component 'b'.*Did you mean 'B'"),
        (lambda: st.Clayton(1), "needs marginals"),
        (lambda: st.SurvivalCopula(UNIT, st.Clayton(1)), "The copula must be"),
        (lambda: st.CommonCauseShocks(UNIT, (UNIT, ["A"])), "list of pairs"),
        (lambda: st.CommonCauseShocks(UNIT, [(0.1, ["A"])]), "distribution of shock 1"),
        (lambda: st.CommonCauseShocks(UNIT, [(UNIT, [])]), "kills nothing"),
        (lambda: st.CommonCauseShocks(UNIT, [(UNIT, ["C"])]), "'C' in a shock"),
    ],
)
def test_bad_model(make, message):
    with pytest.raises(st.InputError, match=message):
        st.lifetime(PAIR, make())
