"""Joint lifetimes of systems that share components (Coolen-Maturi, Coolen, Balakrishnan, 2021)."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from sigtools.analysis.arguments import (
    SMALLEST_LOG,
    from_log,
    generator,
    numbers,
    sample_shape,
    shaped,
    together,
)
from sigtools.analysis.distribution import Lifetime
from sigtools.analysis.residual import DEEPEST_LOG
from sigtools.analysis.sampling import failure_times, fatal_for, names_by_type, simulate
from sigtools.analysis.system_events import SystemEvents
from sigtools.analysis.timed import Look, TimedConditions
from sigtools.diagram.layered import Array
from sigtools.errors import InputError, PrecisionError
from sigtools.models.components import bind
from sigtools.models.quadrature import log_time_integral
from sigtools.systems.multistate import share
from sigtools.systems.sharing import Sharing
from sigtools.systems.typed import type_numbers


@dataclass(frozen=True, eq=False)
class JointEvent:
    """Statements such as `T1 > 1` and `T2 <= 0.5`, joined by `&`."""

    _joint: "JointLifetime"
    _statements: tuple[tuple[int, bool, Array], ...]  # system, whether it works, time

    def __and__(self, other: "JointEvent") -> "JointEvent":
        return JointEvent(self._joint, self._statements + self._joint._own(other)._statements)

    def __bool__(self) -> bool:
        raise InputError("Join statements with & and brackets, as in (T1 > 1) & (T1 <= 2).")

    def __repr__(self) -> str:
        return " & ".join(f"(T{i + 1} {'>' if up else '<='} {t})" for i, up, t in self._statements)


class SharedLifetime(Lifetime):
    """One lifetime of a joint law. Comparing it with a time makes an event."""

    __array_ufunc__ = None  # so that NumPy hands `times < T1` over

    def __init__(self, joint: "JointLifetime", number: int, events: SystemEvents) -> None:
        super().__init__(events, joint._components)
        self._joint, self._number = joint, number

    def __gt__(self, t: Any) -> JointEvent:
        return JointEvent(self._joint, ((self._number, True, numbers(t)),))

    def __le__(self, t: Any) -> JointEvent:
        return JointEvent(self._joint, ((self._number, False, numbers(t)),))

    __ge__, __lt__ = __gt__, __le__  # lifetimes are continuous

    def __rand__(self, other: Any) -> JointEvent:
        raise InputError("Put each comparison in brackets, as in (T1 > 1) & (T2 > 1).")


class JointLifetime:
    """The joint law of several systems' lifetimes."""

    def __init__(self, sharing: Sharing, model: Any) -> None:
        self._sharing = sharing
        self._whole, self._components = bind(sharing.union, model)

    @cached_property
    def _conditions(self) -> TimedConditions:
        return TimedConditions(self._sharing.order, type_numbers(self._whole), self._components)

    @property
    def method(self) -> str:
        """How probabilities are found: "exact" or "integrated"."""
        return self._components.copula.method

    @cached_property
    def lifetimes(self) -> tuple[SharedLifetime, ...]:
        """T1, T2, ...: the marginal lifetimes, which also make events: `(T1 > 1) & (T2 <= 2)`."""
        lifetimes = []
        for number, system in enumerate(self._sharing.systems):
            own = set(system.components)
            types = {k: [c for c in all_ if c in own] for k, all_ in self._whole.types.items()}
            typed = system.with_types({kind: names for kind, names in types.items() if names})
            lifetimes.append(SharedLifetime(self, number, SystemEvents(typed, list(types))))
        return tuple(lifetimes)

    def sf(self, *times: Any) -> Any:
        """P(T1 > t1, T2 > t2, ...). The times broadcast, and may come in any order."""
        rows, shape = self._one_time_each(times)
        return from_log(self._conditions.log_probability(self._all_work, rows, SMALLEST_LOG), shape)

    @property
    def _all_work(self) -> list[Look]:
        return [(diagram, True) for diagram in self._sharing.diagrams]

    def _one_time_each(self, times: tuple[Any, ...]) -> tuple[Array, tuple[int, ...]]:
        if len(times) != (count := len(self._sharing.systems)):
            raise InputError(f"Give {count} times, one for each system or level, not {len(times)}.")
        return together(*times)

    def probability(self, event: JointEvent, given: JointEvent | None = None) -> Any:
        """The probability of an event, given another: (11) to (15) of the paper, and more."""
        both = self._own(event) if given is None else self._own(event) & given
        if given is None:
            return from_log(*self._log_probability(both, SMALLEST_LOG))
        condition, condition_shape = self._log_probability(given, -np.inf)
        if (condition == -np.inf).any():
            raise InputError(f"Cannot condition on {given}: it is impossible (probability zero).")
        if (condition < DEEPEST_LOG).any():
            raise PrecisionError(f"{given} is too rare to condition on with 8 digits.")
        logs, shape = self._log_probability(both, condition.min(initial=0) + SMALLEST_LOG)
        return from_log(logs.reshape(shape) - condition.reshape(condition_shape), shape)

    def _own(self, event: Any) -> JointEvent:
        if not isinstance(event, JointEvent) or event._joint is not self:
            raise InputError(
                "An event must be made from this joint lifetime's own .lifetimes, as in "
                f"(T1 > 1) & (T2 <= 2). Got {event!r}."
            )
        return event

    def _log_probability(self, event: JointEvent, floor: float) -> tuple[Array, tuple[int, ...]]:
        rows, shape = together(*(time for _, _, time in event._statements))
        strictest: dict[Look, Array] = {}
        for (number, works, _), row in zip(event._statements, rows, strict=True):
            look = (self._sharing.diagrams[number], works)
            strictest[look] = (np.maximum if works else np.minimum)(strictest.get(look, row), row)
        times = np.array(list(strictest.values()))
        return self._conditions.log_probability(list(strictest), times, floor), shape

    def covariance(self) -> Array:
        """The covariance matrix of the lifetimes, by integration."""
        means = [life.mean() for life in self.lifetimes]
        if math.inf in means:
            raise InputError(
                f"T{means.index(math.inf) + 1} has an infinite mean, so no covariance."
            )
        matrix = np.diag([life.var() for life in self.lifetimes])
        for i, j in combinations(range(len(means)), 2):
            ratio = math.exp(self._log_product_moment(i, j, means[i], means[j])) - 1
            matrix[i, j] = matrix[j, i] = means[i] * means[j] * ratio * (abs(ratio) > 1e-11)
        return matrix

    def correlation(self) -> Array:
        """The correlation matrix of the lifetimes."""
        for number, life in enumerate(self.lifetimes, 1):
            if life.var() == math.inf:
                raise InputError(f"T{number} has an infinite variance, so no correlation.")
        matrix = self.covariance()
        spreads = np.sqrt(matrix.diagonal())
        return np.asarray(np.clip(matrix / np.outer(spreads, spreads), -1, 1))

    def _log_product_moment(self, i: int, j: int, *means: float) -> float:
        """log(E(Ti Tj) / (E Ti E Tj)), over the two triangles on either side of the diagonal."""
        unit, looks = min(means), [self._all_work[i], self._all_work[j]]

        def across(later: Array, _: Array) -> Array:
            # The covariance is a difference, so errors count against the product of the means.
            floors = -27 - 2 * np.log1p(later / unit)

            def survival(earlier: Array, which: Array) -> Array:
                times = np.array([np.minimum(earlier, later[which]), later[which]])
                floor = floors[which] + 4
                sides = (
                    self._conditions.log_probability(looks[::s], times, floor) for s in (1, -1)
                )
                return np.asarray(np.logaddexp(*sides))

            return log_time_integral(
                survival, np.zeros(len(later)), later, unit, 16, floors + 4 + math.log(unit)
            )

        return float(log_time_integral(across, np.zeros(1), np.inf, unit)[0] - np.log(means).sum())

    def rvs(self, size: Any = None, random_state: Any = None) -> Array:
        """Simulated lifetimes, with a last axis for the system."""
        shape, names, systems = (
            sample_shape(size),
            names_by_type(self._whole),
            self._sharing.systems,
        )

        def lifetimes(times: Array) -> list[Array]:
            return [failure_times(times, fatal_for(one, names, times)) for one in systems]

        rng = generator(random_state)
        rows = simulate(self._components, math.prod(shape), rng, lifetimes, len(systems))
        return rows.T.reshape(*shape, len(systems))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self._sharing.systems)} lifetimes, {self.method}>"


class MultiStateLifetime(JointLifetime):
    """`lifetimes[k - 1]` is the time at which the state falls below k (Marichal et al., 2017)."""

    def state_probabilities(self, t: Any) -> Array:
        """P(the state at time t is k), with a last axis for k = 0, ..., m."""
        levels = self.lifetimes
        between = [self.probability((a > t) & (b <= t)) for a, b in pairwise(levels)]
        return np.stack([levels[0].cdf(t), *between, levels[-1].sf(t)], axis=-1)

    def expected_state(self, t: Any) -> Any:
        """The mean state at time t, which is the sum of the levels' reliabilities."""
        (times,), shape = together(t)
        return shaped(np.sum([level.sf(times) for level in self.lifetimes], axis=0), shape)


def joint_lifetime(systems: Any, model: Any) -> JointLifetime:
    """The joint lifetimes of a list of systems, in which equal names are the same component.

    >>> from sigtools import exponential, series
    >>> joint = joint_lifetime([series("A", "B"), series("B", "C")], exponential(rate=1))
    >>> T1, T2 = joint.lifetimes
    >>> round(joint.probability(T1 > 1, given=T2 > 1), 6)  # only A can still fail
    0.367879
    """
    return JointLifetime(share([systems], "joint_lifetime"), model)
