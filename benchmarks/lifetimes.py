"""Structure and lifetimes together, from the stated system on."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import sigtools as st
from benchmarks import systems
from benchmarks.case import Case, agreeing
from sigtools.examples import node_grid


def _weibulls() -> dict[str, Any]:
    return {"odd": st.weibull(1.5), "even": st.weibull(2, 1.5)}


def _surface() -> str:
    t = np.linspace(0, 1, 50)
    joint = st.joint_lifetime(systems.overlapping_grids(), st.weibull(2))
    return agreeing(joint.sf(t[:, None], t)[20, 0], joint.lifetimes[0].sf(t[20]))


def _figure_2() -> str:
    system = st.examples.two_types()
    life = st.lifetime(system, st.MultivariatePareto({"type 1": 1, "type 2": 2}, alpha=2))
    conditions = (None, dict.fromkeys(system.types, 2), dict.fromkeys(system.types, 1))
    curves = [life.mrl(np.linspace(0, 5, 200), r) for r in conditions]
    return agreeing(curves[1][-1], 8.27547722627, 1e-8)


def _residual_life_of_a_grid() -> str:
    life = st.lifetime(node_grid(8, types=2), st.SurvivalCopula(st.Clayton(1), _weibulls()))
    return f"m(0) = {life.mrl(np.linspace(0, 3, 200))[0]:.6g}"


def _probability_signature() -> str:
    signature = st.probability_signature(node_grid(8, types=2), model=_weibulls())
    return agreeing(signature.values.sum(), 1, 1e-8)


def _inference(curves: Callable[..., list[Any]]) -> str:
    system, rng = st.examples.eleven_components(), np.random.default_rng(1)
    data = {kind: rng.weibull(2, 10_000) for kind in system.types}
    t = np.linspace(0, 2, 500)
    return " to ".join(f"{curve.sf(t)[200]:.4f}" for curve in curves(system, data))


def _npi(system: st.System, data: Any) -> list[Any]:
    bounds = st.npi(system, data)
    return [bounds.lower, bounds.upper]


def _importance() -> str:
    return f"{len(st.importance(node_grid(10, types=2), _weibulls(), 0.3))} components"


def cases() -> Iterator[Case]:
    yield Case("50 × 50 joint surface, two 6 × 6 grids", _surface, 0.25)
    yield Case("three Pareto m(t) curves, 200 points", _figure_2, 0.2)
    yield Case("m(t), 8 × 8 nodes, Clayton, 200 points", _residual_life_of_a_grid, 2)
    yield Case("probability signature, 8 × 8, Weibull", _probability_signature, 2)
    yield Case("NPI, 10,000 units a type, 500 times", partial(_inference, _npi), 1)
    yield Case("Bayes, the same", partial(_inference, lambda *given: [st.bayes(*given)]), 1)
    yield Case("importance, 10 × 10 nodes", _importance, 1)
