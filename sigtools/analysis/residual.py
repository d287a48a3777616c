"""Mean residual life (Eryilmaz, Coolen and Coolen-Maturi, 2018), and the moments built on it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sigtools.analysis import pareto
from sigtools.analysis.survival_curve import SurvivalCurve
from sigtools.analysis.table_events import FewFailures
from sigtools.diagram.layered import Array
from sigtools.diagram.progress import progress
from sigtools.errors import InputError, PrecisionError
from sigtools.models.quadrature import NEGLIGIBLE, log_time_integral
from sigtools.systems import checks

DEEPEST_LOG = -3e7  # a ratio of two such probabilities still has 8 digits


class Residual:
    """The life that is left at time t, given that the system works, and few components have failed.

    `r` asks that T(r:n) > t: among all components, or type by type if it is a mapping.
    """

    def __init__(self, curve: SurvivalCurve, r: Any = None) -> None:
        self.curve, self.components = curve, curve.components
        self.few = _few_failures(r, curve.events.x.sizes, curve.events.kinds)
        self.event = curve.events.works if self.few is None else curve.events.after(self.few)

    def log_joint(self, later: Array, times: Array, floor: Any = -np.inf) -> Array:
        """The chance that the condition holds at `times` and the system works `later`."""
        if self.few is None:
            return self.curve.log_sf(later, floor)
        logs = self.components.log_probability(self.event, np.array([times, later]), floor)[0]
        return np.where(later < 0, 0, logs)

    def log_condition(self, times: Array, what: str) -> Array:
        logs = self.log_joint(times, times)
        for time in times[(logs == -np.inf) | (times == np.inf)][:1]:
            raise InputError(
                f"{what} is not defined at t = {time:g}: the chance that the system still works"
                f"{'' if self.few is None else ' with so few failures'} is zero there. Choose a "
                "time before the end of the lifetimes' support."
            )
        for time in times[logs < DEEPEST_LOG][:1]:
            raise PrecisionError(
                f"{what} cannot be had to 8 digits at t = {time:g}, where the chance to survive is "
                f"below exp({DEEPEST_LOG:g}). Choose an earlier time."
            )
        return logs

    def mean(self, times: Array) -> Array:
        """Equations (12), (16) and (28), for times from 0."""
        distinct, places = np.unique(times, return_inverse=True)
        means = pareto.mean_residual_life(
            self.event, self.components, distinct, self.few is not None
        )
        if (unknown := np.isnan(means)).any():
            means[unknown] = self._integrated(distinct[unknown])
        return means[places]

    def _integrated(self, times: Array) -> Array:
        logs = self.log_condition(times, "The mean residual life")
        if self.few is None:
            # One integral from each time to the next serves all the times before it.
            gaps = self._areas(times[:-1], times[1:], logs[:-1], order=8 if len(times) > 20 else 32)
            areas = np.append(gaps, self._areas(times[-1:], np.inf, logs[-1:]))
            areas = np.logaddexp.accumulate(areas[::-1])[::-1]
        else:
            parts = [slice(at, at + 50) for at in range(0, len(times), 50)]
            areas = np.concatenate(
                [self._areas(times[p], np.inf, logs[p]) for p in progress(parts, "Integrating")]
            )
        return np.asarray(np.exp(areas - logs))

    def _areas(self, starts: Array, ends: Any, logs: Array, order: int = 32) -> Array:
        unit = self.components.time_unit

        def survival(later: Array, which: Array) -> Array:
            floor = logs[which] - NEGLIGIBLE - 2 * np.log1p((later - starts[which]) / unit)
            return self.log_joint(later, starts[which], floor)

        return log_time_integral(survival, starts, ends, unit, order)


def mean_life(curve: SurvivalCurve, after: float = 0.0) -> float:
    """The area under the survival function from a time on."""
    start = np.array([after])
    alive = curve.log_sf(start)[0]
    return 0.0 if alive == -np.inf else math.exp(alive) * float(Residual(curve).mean(start)[0])


def variance(curve: SurvivalCurve) -> float:
    """Twice the moments about the mean of S above it and of F below it: nothing cancels."""
    mean, alpha = mean_life(curve), curve.components.alpha
    if mean == math.inf or (mean and alpha is not None and alpha <= 2):
        return math.inf
    if not (spread := mean_life(curve, mean)):
        return 0.0

    def above(gaps: Array, _: Array) -> Array:
        floor = -NEGLIGIBLE - 3 * np.log1p(gaps / spread)
        return np.log(gaps) + curve.log_sf(mean + gaps, floor)

    def below(gaps: Array, _: Array) -> Array:
        floor = -NEGLIGIBLE - 2 * np.log1p(gaps / spread)
        return np.log(gaps) + curve.log_cdf(np.maximum(mean - gaps, 0), floor)

    sides = ((above, np.inf), (below, mean))
    return float(
        2 * sum(np.exp(log_time_integral(f, np.zeros(1), end, spread))[0] for f, end in sides)
    )


def _few_failures(r: Any, sizes: Mapping[str, int], kinds: list[int]) -> FewFailures | None:
    if r is None:
        return None
    if not isinstance(r, Mapping):
        if np.ndim(r):
            raise InputError(f"Give r type by type as a dict, such as {dict.fromkeys(sizes, 1)}.")
        return FewFailures(
            dict.fromkeys(kinds, checks.whole_number(r, "r", 1, sum(sizes.values()))), True
        )
    named = checks.by_name(r, "r")
    checks.require_known(named, sizes, "type", "r")
    limits = {
        kind: checks.whole_number(named[name], f"r for {name!r}", 1, size)
        for kind, (name, size) in zip(kinds, sizes.items(), strict=True)
        if name in named
    }
    return FewFailures(limits, False) if limits else None
