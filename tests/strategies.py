"""Hypothesis strategies for random systems, each with a plain function that says the same.

Decorate a test with `@seeded(50)` and `@given(cases())`, and pass `case.f` to the oracle.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, permutations

import networkx as nx
from hypothesis import HealthCheck, settings
from hypothesis import strategies as hs

import oracle
import sigtools as st

NAMES = "ABCDEFGHIJKLMNOP"


def seeded(examples):
    """Settings that give the same examples in every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


@dataclass(frozen=True)
class Case:
    """`f` takes a frozenset of working names, and ignores those that are not the system's."""

    system: st.System
    f: Callable
    stated: str

    @property
    def names(self):
        return self.system.components

    def __repr__(self):
        return f"Case({self.stated}, types={dict(self.system.types)})"


def _some(values, least=1, most=None):
    return hs.lists(hs.sampled_from(list(values)), min_size=least, max_size=most, unique=True)


@hs.composite
def _trees(draw, names):
    """(k, inputs), where an input is a name or a tree; names and whole inputs may repeat."""
    pool = list(draw(hs.permutations(names))) + draw(hs.lists(hs.sampled_from(names), max_size=4))
    while True:
        size = draw(hs.integers(min(2, len(pool)), min(4, len(pool))))
        inputs = [pool.pop(draw(hs.integers(0, len(pool) - 1))) for _ in range(size)]
        if draw(hs.integers(0, 5)) == 5:
            inputs.append(inputs[0])
        pool.append((draw(hs.integers(1, len(inputs))), inputs))
        if len(pool) == 1:
            return pool[0]


def _holds(tree, up):
    return tree in up if isinstance(tree, str) else sum(_holds(t, up) for t in tree[1]) >= tree[0]


def _text(tree):
    if isinstance(tree, str):
        return tree
    k, inputs = tree[0], [_text(part) for part in tree[1]]
    if k in (1, len(inputs)):
        return "(" + (" | " if k == 1 else " & ").join(inputs) + ")"
    return f"atleast({k}, {', '.join(inputs)})"


@hs.composite
def formulas(draw, names):
    tree = draw(_trees(names))
    return Case(st.System.from_formula(_text(tree)), lambda up: _holds(tree, up), _text(tree))


@hs.composite
def path_sets(draw, names):
    sets = draw(hs.lists(_some(names, most=4), min_size=1, max_size=6))
    system = st.System.from_paths(sets, components=names)
    return Case(system, lambda up: any(up.issuperset(s) for s in sets), f"paths {sets}")


@hs.composite
def cut_sets(draw, names):
    sets = draw(hs.lists(_some(names, most=4), min_size=1, max_size=6))
    system = st.System.from_cuts(sets, components=names)
    return Case(system, lambda up: not any(up.isdisjoint(s) for s in sets), f"cuts {sets}")


@hs.composite
def functions(draw, names):
    case = draw(formulas(names) | path_sets(names))
    return Case(st.System.from_function(case.f, names), case.f, f"function of {case.stated}")


@hs.composite
def node_graphs(draw, names, directed=None):
    directed = draw(hs.booleans()) if directed is None else directed
    nodes = ["s", *names, "t"]
    pairs = [p for p in (permutations if directed else combinations)(nodes, 2) if p != ("s", "t")]
    way = list(pairwise(["s", *draw(_some(names, (len(names) + 1) // 2)), "t"]))
    edges = draw(hs.permutations(way + draw(_some(pairs, len(names) // 2, 2 * len(names) + 2))))
    graph = nx.DiGraph(edges) if directed else nx.Graph(edges)
    graph.add_nodes_from(names)
    arcs = edges if directed else edges + [edge[::-1] for edge in edges]

    def f(up):
        return "t" in oracle.reached([arc for arc in arcs if arc[1] in up | {"t"}], "s")

    return Case(st.System.from_graph(graph), f, f"{'directed ' * directed}graph {edges}")


@hs.composite
def link_networks(draw, names, directed=None):
    """Two, several or all terminals, with parallel links and loops."""
    directed = draw(hs.booleans()) if directed is None else directed
    count = draw(hs.integers(2, len(names) + 1))
    vertices = hs.integers(0, count - 1)
    ends = [(draw(hs.integers(0, v - 1)), v) for v in range(1, count)]
    ends += [(draw(vertices), draw(vertices)) for _ in range(len(names) - len(ends))]
    links = dict(zip(names, draw(hs.permutations(ends)), strict=True))
    terminals = draw(_some(range(count), 2, 2) | _some(range(count), 2) | hs.just(range(count)))
    terminals = [0, *(v for v in terminals if v)] if directed else list(terminals)
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for name, (tail, head) in links.items():
        graph.add_edge(tail, head, name=name)
    stated = "all" if len(terminals) == count and not directed else terminals

    def f(up):
        arcs = [ends for name, ends in links.items() if name in up]
        arcs += [] if directed else [arc[::-1] for arc in arcs]
        return oracle.reached(arcs, terminals[0]).issuperset(terminals)

    system = st.System.from_network(graph, stated)
    return Case(system, f, f"{'directed ' * directed}links {links}, terminals {stated}")


@hs.composite
def consecutive(draw, names):
    k, kind = draw(hs.integers(1, len(names))), draw(hs.sampled_from("GF"))
    circular, n = draw(hs.booleans()), len(names)
    runs = [{names[(i + j) % n] for j in range(k)} for i in range(n if circular else n - k + 1)]

    def f(up):
        return any(run <= up for run in runs) if kind == "G" else all(run & up for run in runs)

    system = st.consecutive_k_out_of_n(k, names, kind=kind, circular=circular)
    return Case(system, f, f"consecutive {k} of {names}, {kind}, circular={circular}")


_PLAIN = [formulas, path_sets, cut_sets, functions, node_graphs, link_networks, consecutive]


def _stated(ways, names):
    return hs.sampled_from(ways).flatmap(lambda way: way(list(names)))


@hs.composite
def nested(draw, names):
    """A k-out-of-n of names and of systems stated in any way, which may overlap."""
    parts = [draw(_stated(_PLAIN, draw(_some(names)))) for _ in range(draw(hs.integers(0, 3)))]
    loose = [name for name in names if not any(name in part.names for part in parts)]
    k = draw(hs.integers(1, len(parts) + len(loose)))
    system = st.k_out_of_n(k, [*(part.system for part in parts), *loose])

    def f(up):
        return sum(bool(part.f(up)) for part in parts) + len(up.intersection(loose)) >= k

    return Case(system, f, f"{k} out of {[part.stated for part in parts] + loose}")


@hs.composite
def duals(draw, names):
    case = draw(_stated([*_PLAIN, nested], names))
    return Case(case.system.dual(), oracle.dual(case.f, names), f"dual of {case.stated}")


WAYS = [*_PLAIN, nested, duals]


@hs.composite
def type_maps(draw, names, max_types=3):
    """From one to `max_types` types, none empty, declared in any order."""
    count = draw(hs.integers(1, min(max_types, len(names))))
    rest = [draw(hs.integers(0, count - 1)) for _ in names[count:]]
    kinds = dict(zip(names, draw(hs.permutations([*range(count), *rest])), strict=True))
    order = draw(hs.permutations(range(count)))
    return {f"type {k + 1}": [name for name in names if kinds[name] == k] for k in order}


def _names(least, most):
    sizes = hs.sampled_from(range(most, least - 1, -1))
    return sizes.flatmap(lambda n: hs.permutations(NAMES[:n])).map(list)


@hs.composite
def cases(draw, max_components=6, max_types=3, ways=WAYS, min_components=1):
    """A system stated in one of the `ways`. With max_types=0 it has no types."""
    names = draw(_names(min_components, max_components))
    case = draw(_stated(ways, names))
    types = draw(type_maps(names, max_types)) if max_types else None
    return replace(case, system=case.system.with_types(types))


@hs.composite
def sharing(draw, count=2, max_components=5, max_types=3):
    """(cases, types): systems that share components in any pattern, and the types of them all.

    `types` is in the order of a joint table's axes.
    """
    names = draw(_names(2, max_components))
    members = [draw(_some(names, len(names) // 2)) for _ in range(count)]
    types = draw(type_maps([name for name in names if name in set().union(*members)], max_types))
    drawn, declared = [], {}
    for own in members:
        case = draw(_stated(WAYS, own))
        mine = {kind: [name for name in listed if name in own] for kind, listed in types.items()}
        mine = {kind: listed for kind, listed in mine.items() if listed}
        declared |= {kind: types[kind] for kind in mine}
        drawn.append(replace(case, system=case.system.with_types(mine)))
    return drawn, declared


def pairs(max_components=6, max_types=3):
    return sharing(2, max_components, max_types)


def triples(max_components=5, max_types=3):
    return sharing(3, max_components, max_types)
