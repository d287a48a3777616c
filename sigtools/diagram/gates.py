"""Gates (formulas, path and cut sets, fault trees), which reach a diagram through OxiDD."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sigtools.diagram.budget import ESTIMATE_INSTEAD, memory_budget, require
from sigtools.diagram.layered import FAILS, OPEN, WORKS, Diagram, with_decided
from sigtools.diagram.progress import progress
from sigtools.diagram.search import OutgrownError
from sigtools.errors import TooLargeError

MAX_VARIABLES = 10_000  # OxiDD recurses once a variable, and a stack overflow kills the process
_BYTES_PER_NODE = 256  # in OxiDD, and in Python while the diagram is read out


class Gate(NamedTuple):
    """Works when at least `needed` inputs do; inputs are positions of earlier parts."""

    needed: int
    inputs: tuple[int, ...]


Part: TypeAlias = str | Gate | Diagram


def gate_diagram(parts: Sequence[Part], order: Sequence[str], limit: float = math.inf) -> Diagram:
    """The diagram of the last part. A part is a component, a gate or a finished diagram."""
    from oxidd.bdd import BDDManager
    from oxidd.util import DDMemoryError

    if len(order) > MAX_VARIABLES:
        raise TooLargeError(
            f"This system has {len(order)} components, and formulas are solved exactly up to "
            f"{MAX_VARIABLES}. {ESTIMATE_INSTEAD}."
        )
    most = min(memory_budget() // _BYTES_PER_NODE, 2**30)
    capacity = int(min(most, 8 * limit + 2 * len(order)))
    manager = BDDManager(max(capacity, 1), min(capacity, 2 ** min(len(order), 18)) + 1, 1)
    manager.add_vars(len(order))
    try:
        top = _build(manager, parts, {name: at for at, name in enumerate(order)})
    except DDMemoryError:
        if capacity < most:
            raise OutgrownError from None
        require(memory_budget() + 1, f"The decision diagram of these {len(order)} components")
        raise
    if top.node_count() > limit:
        raise OutgrownError
    return _layered(manager, top, order, limit)


def _build(manager: Any, parts: Sequence[Part], level_of: dict[str, int]) -> Any:
    last_use = {i: at for at, p in enumerate(parts) if isinstance(p, Gate) for i in p.inputs}
    built: dict[int, Any] = {}
    for at in progress(range(len(parts)), "Building the diagram"):
        part = parts[at]
        if isinstance(part, str):
            built[at] = manager.var(level_of[part])
        elif isinstance(part, Gate):
            built[at] = _at_least(manager, part.needed, [built[i] for i in part.inputs])
            for finished in {i for i in part.inputs if last_use[i] == at}:
                del built[finished]  # lets OxiDD collect its nodes
        else:
            below = [manager.false(), manager.true()]
            for name, level in zip(part.variables[::-1], part.children[::-1], strict=True):
                variable = manager.var(level_of[name])
                below = [variable.ite(below[up], below[down]) for down, up in level.tolist()]
            built[at] = below[part.root]
    return built[len(parts) - 1]


def _at_least(manager: Any, needed: int, inputs: list[Any]) -> Any:
    # The deepest input first, so that each step only adds nodes above the finished ones.
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    at_least = [manager.true()] + [manager.false()] * needed
    for done, function in enumerate(inputs, 1):
        for count in range(min(done, needed), max(needed - len(inputs) + done, 1) - 1, -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[needed]


def _layered(manager: Any, top: Any, order: Sequence[str], limit: float) -> Diagram:
    """Read a BDD out, giving each edge a node in every level that it skips."""
    nodes = [manager.false(), manager.true()]
    number = {function: at for at, function in enumerate(nodes)}
    if top not in number:
        number[top] = OPEN
        nodes.append(top)
    rows = [(-1, FAILS, FAILS), (-1, WORKS, WORKS)]
    while len(rows) < len(nodes):
        node = nodes[len(rows)]
        up, down = node.cofactors()
        for child in (down, up):
            if number.setdefault(child, len(nodes)) == len(nodes):
                nodes.append(child)
        rows.append((node.node_level(), number[down], number[up]))
    table = np.array(rows, np.int32)

    current, children, size = np.arange(OPEN, min(len(rows), OPEN + 1)), [], 0
    place = np.arange(len(rows))
    for at in range(len(order)):
        size += len(current)
        if size > limit:
            raise OutgrownError
        require(8 * size, f"The decision diagram of these {len(order)} components")
        own = table[current]
        targets = np.where(own[:, :1] == at, own[:, 1:], current[:, None])
        current = np.unique(targets[targets >= OPEN])
        place[current] = OPEN + np.arange(len(current))
        children.append(with_decided(place[targets]))
    return Diagram(tuple(order), tuple(children), number[top])
