"""Every kind of model beside its joint survival function, written out from the definitions.

The components are A and B, of type "a", and C, of type "b". Chances of events come from
differences of the joint survival function, which at this size lose few digits.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import integrate, special

import sigtools as st

NAMES = "ABC"
TYPES = {"a": ["A", "B"], "b": ["C"]}
MARGINALS = {"a": st.exponential(rate=1), "b": st.weibull(1.5, 2)}


def clayton(theta):
    return lambda u: (np.sum(u**-theta, axis=0) - len(u) + 1) ** (-1 / theta)


def gumbel(theta):
    return lambda u: np.exp(-(np.sum((-np.log(u)) ** theta, axis=0) ** (1 / theta)))


def frank(theta):
    def copula(u):
        ratios = np.expm1(-theta * u) / np.expm1(-theta)
        return -np.log1p(np.expm1(-theta) * ratios.prod(axis=0)) / theta

    return copula


def gaussian(rho):
    z = np.arange(-9, 9, 0.1)  # the trapezoid rule, which is exact to rounding here
    weights = 0.1 * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)

    def copula(u):
        own = special.ndtr((special.ndtri(u)[..., None] - rho**0.5 * z) / (1 - rho) ** 0.5)
        return own.prod(axis=0) @ weights

    return copula


def fgm(u):
    """Farlie-Gumbel-Morgenstern, with negative dependence, which no built-in copula has."""
    return u.prod(axis=0) * (1 - 0.9 * (1 - u[0]) * (1 - u[1]))


def clayton_sampler(size, rng):
    return 1 / (1 + rng.exponential(size=(size, 3)) / rng.exponential(size=(size, 1)))


class Law(NamedTuple):
    model: object
    joint: object  # from an array with a row of times for each component

    def chance(self, holds, times):
        """The chance of `holds(up1, up2, ...)`, given the working names at each of `times`."""
        cuts = sorted(set(times))
        grid = np.array(np.meshgrid(*[[0, *cuts]] * 3, indexing="ij"), float)
        with np.errstate(all="ignore"):
            boxes = np.pad(self.joint(grid), (0, 1))
        for axis in range(3):
            boxes = -np.diff(boxes, axis=axis)
        total = 0.0
        for spans in product(range(len(cuts) + 1), repeat=3):
            outlived = dict(zip(NAMES, spans, strict=True))
            if holds(*({c for c in NAMES if outlived[c] > cuts.index(t)} for t in times)):
                total += boxes[spans]
        return total

    def area(self, f, start):
        """The integral of f from `start` to infinity."""
        return integrate.quad(f, start, np.inf, epsabs=1e-11, epsrel=1e-10)[0]


def _coupled(copula, function, **options):
    def joint(t):
        return function(np.exp(-np.array([t[0], t[1], (t[2] / 2) ** 1.5])))

    model = MARGINALS if copula is None else st.SurvivalCopula(copula, MARGINALS, **options)
    return Law(model, joint)


def _shocked(law):
    shocks = [(st.exponential(0.3), ["a"]), (st.weibull(2, 3), ["a", "b"])]

    def joint(t):
        return law.joint(t) * np.exp(-0.3 * t[:2].max(axis=0) - (t.max(axis=0) / 3) ** 2)

    return Law(st.CommonCauseShocks(law.model, shocks), joint)


LAWS = {
    "independent": _coupled(None, lambda u: u.prod(axis=0)),
    "Pareto": Law(
        st.MultivariatePareto({"a": 0.25, "b": 0.5}, alpha=5),
        lambda t: (1 + 0.25 * (t[0] + t[1]) + 0.5 * t[2]) ** -5,
    ),
    **{f"Clayton {x}": _coupled(st.Clayton(x), clayton(x)) for x in (0.05, 6)},
    **{f"Gumbel {x}": _coupled(st.Gumbel(x), gumbel(x)) for x in (1.05, 5)},
    **{f"Frank {x}": _coupled(st.Frank(x), frank(x)) for x in (0.2, 10)},
    **{f"Gaussian {x}": _coupled(st.Gaussian(x), gaussian(x)) for x in (0.03, 0.9)},
    "own": _coupled(fgm, fgm),
    "own with sampler": _coupled(clayton(1), clayton(1), sampler=clayton_sampler),
}
LAWS |= {f"shocks on {name}": _shocked(LAWS[name]) for name in ("independent", "Clayton 6", "own")}
