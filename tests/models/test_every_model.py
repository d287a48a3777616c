"""Each model in each function, against its joint survival function and against its sampler."""

import math
import pickle

import numpy as np
import pytest
from laws import LAWS, NAMES, TYPES
from pytest import approx

import sigtools as st

SYSTEM = st.System.from_formula("A & (B | C)", TYPES)
OTHER = st.System.from_formula("B | C", {"a": ["B"], "b": ["C"]})
CONDITIONS = [
    (None, lambda up: True),
    (1, lambda up: len(up) == 3),
    (2, lambda up: len(up) >= 2),
    ({"a": 1}, lambda up: up >= {"A", "B"}),
    ({"a": 2, "b": 1}, lambda up: "C" in up and len(up) >= 2),
]


def works(up):
    return "A" in up and len(up) >= 2


def other_works(up):
    return bool(up & {"B", "C"})


@pytest.fixture(params=LAWS)
def law(request):
    return LAWS[request.param]


def test_survival_density_and_quantiles(law):
    life = st.lifetime(SYSTEM, law.model)
    assert (life.sf(0), life.cdf(0), life.sf(math.inf)) == (1, 0, 0)
    for t in (0.1, 0.7, 2.5):
        around = [law.chance(works, [t + step * 1e-3]) for step in (-2, -1, 0, 1, 2)]
        alive, density = around[2], np.dot(around, [-1, 8, 0, -8, 1]) / 12e-3
        assert life.sf(t) == approx(alive, rel=1e-10)
        assert life.cdf(t) == approx(1 - alive, rel=1e-10)
        assert life.pdf(t) == approx(density, rel=1e-8)
        assert life.hazard(t) == approx(density / alive, rel=1e-8)
        assert life.ppf(1 - alive) == approx(t, rel=1e-9)


def test_moments(law):
    life = st.lifetime(SYSTEM, law.model)
    mean = law.area(lambda t: law.chance(works, [t]), 0)
    square = law.area(lambda t: 2 * t * law.chance(works, [t]), 0)
    assert (life.mean(), life.var()) == approx((mean, square - mean**2), rel=1e-8)
    assert life.std() ** 2 == approx(life.var())


@pytest.mark.parametrize(("r", "few_failed"), CONDITIONS, ids=[str(r) for r, _ in CONDITIONS])
def test_residual_life(law, r, few_failed):
    def alive(later):
        return law.chance(lambda then, now: few_failed(then) and works(now), [0.6, later])

    life = st.lifetime(SYSTEM, law.model)
    assert life.conditional_sf([0.2, 1.3], 0.6, r) == approx([1, alive(1.3) / alive(0.6)], rel=1e-9)
    assert life.mrl(0.6, r) == approx(law.area(alive, 0.6) / alive(0.6), rel=1e-8)


def test_joint_lifetime(law):
    joint = st.joint_lifetime([SYSTEM, OTHER], law.model)
    T1, T2 = joint.lifetimes
    for s, t in [(0.4, 1.1), (1.1, 0.4), (0.8, 0.8), (0, 0.5)]:
        both = law.chance(lambda a, b: works(a) and other_works(b), [s, t])
        assert joint.sf(s, t) == approx(both, rel=1e-10)
    assert T2.sf(0.5) == approx(law.chance(other_works, [0.5]), rel=1e-10)
    both = law.chance(lambda a, b: not works(a) and other_works(b), [0.9, 1.2])
    expected = both / (1 - law.chance(works, [0.9]))
    assert joint.probability(T2 > 1.2, given=T1 <= 0.9) == approx(expected, rel=1e-8)


def within_four_errors(hits, chance):
    return abs(np.mean(hits) - chance) < 4 * math.sqrt(chance * (1 - chance) / len(hits))


def test_samplers(law):
    size = 10_000
    components = st.sample_lifetimes(SYSTEM, law.model, size, seed=1)[list(NAMES)].to_numpy()
    for times in [(0.5, 0.5, 1), (0.1, 1, 0), (1.5, 1.5, 2), (0.05, 0.05, 0.3), (0, 0, 1)]:
        assert within_four_errors((components > times).all(axis=1), law.joint(np.array(times)))
    life = st.lifetime(SYSTEM, law.model)
    sample = life.rvs(size, random_state=2)
    assert all(within_four_errors(sample > t, life.sf(t)) for t in (0.05, 0.5, 2))
    joint = st.joint_lifetime([SYSTEM, OTHER], law.model)
    pairs = joint.rvs(size, random_state=3)
    assert within_four_errors((pairs > (0.4, 1.1)).all(axis=1), joint.sf(0.4, 1.1))


@pytest.mark.parametrize("name", ["Frank 10", "own with sampler", "shocks on independent"])
def test_correlation_agrees_with_simulation(name):
    joint = st.joint_lifetime([SYSTEM, OTHER], LAWS[name].model)
    simulated = np.corrcoef(joint.rvs(40_000, random_state=4).T)
    assert joint.correlation() == approx(simulated, abs=0.02)


def test_empty_arrays(law):
    life = st.lifetime(SYSTEM, law.model)
    for method in ("sf", "logsf", "cdf", "pdf", "hazard", "ppf", "mrl", "standard_error"):
        assert getattr(life, method)(np.empty((0, 2))).shape == (0, 2)
    assert life.mrl([], r=2).shape == life.conditional_sf([], 1).shape == life.rvs(0).shape == (0,)
    assert st.joint_lifetime([SYSTEM, OTHER], law.model).sf([], 1).shape == (0,)


@pytest.mark.parametrize("name", ["Pareto", "Gumbel 5", "Frank 10", "shocks on own"])
def test_used_results_can_be_pickled(name):
    life = st.lifetime(SYSTEM, LAWS[name].model)
    joint = st.joint_lifetime([SYSTEM, OTHER], LAWS[name].model)

    def use(life, joint):
        return life.cdf(1), life.pdf(1), life.mrl(1, r=2), joint.sf(1, 2)

    expected = use(life, joint)
    assert use(*pickle.loads(pickle.dumps((life, joint)))) == expected
