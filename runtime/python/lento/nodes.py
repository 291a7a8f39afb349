"""The user's nodes, and the names by which the library and the run folder know them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy
from numpy.typing import NDArray

from . import _core
from .errors import optional_module

Node = Hashable
Array = NDArray[numpy.float64]
LISTS_OF_NAMES = ("leaders", "agents", "jammed", "blocked", "crashed_agents", "cut_off_agents", "closest_agents")
Graph = Any  # A networkx.DiGraph, which is imported only when one is made.


def plain(node: Node) -> Node:
    """The same node without NumPy's types, which print differently from one version to the next."""
    if isinstance(node, numpy.generic):
        value: Node = node.item()
        return value
    return tuple(map(plain, node)) if type(node) is tuple else node


class Names:
    """A node's name is how it prints. Where that is taken or no name, it is made distinct."""

    def __init__(self, nodes: Iterable[Node] = ()) -> None:
        self.of_node: dict[Node, str] = {}
        self.node_of: dict[str, Node] = {}
        for index, node in enumerate(nodes):
            name = str(plain(node))
            if type(node) is not int and not (name.isprintable() and _core.is_name(name)):
                name = f"agent {index}"
            while name in self.node_of:
                name = f"{name[:200]} ({type(node).__name__} {index})"
            self.of_node[node] = name
            self.node_of[name] = node

    def __contains__(self, node: object) -> bool:
        try:
            return node in self.of_node
        except TypeError:
            return False

    def name(self, node: Any) -> str:
        """One that is unknown passes as it prints, for the library to find or to refuse."""
        return self.of_node[node] if node in self else str(plain(node))

    def nodes(self, names: Iterable[str]) -> list[Node]:
        return [self.node_of.get(name, name) for name in names]


class Agents:
    """The agents of a plan. The library has them in the order of their names, and the user in that of the graph."""

    def __init__(self, names: Names, by_id: Sequence[str]) -> None:
        self.names = names
        self.by_id = names.nodes(by_id)
        id_of = {name: index for index, name in enumerate(by_id)}
        self.ids = numpy.array([id_of[name] for name in names.node_of or by_id if name in id_of], dtype=int)
        self.nodes = [self.by_id[index] for index in self.ids]
        self.is_in_order = bool((numpy.diff(self.ids) > 0).all())

    def in_own_order(self, states: Any) -> Array:
        """The last axis but one is that of the agents."""
        return numpy.asarray(states if self.is_in_order else states[..., self.ids, :], dtype=float)

    def by_node(self, values: Sequence[Any]) -> dict[Node, Any]:
        return {self.by_id[index]: values[index] for index in self.ids}

    def graph(self, links: _core.Links) -> Graph:
        graph = optional_module("networkx").DiGraph()
        graph.add_nodes_from(self.nodes)
        sources, targets = ([self.by_id[index] for index in ends] for ends in (links.sources, links.targets))
        graph.add_weighted_edges_from(zip(sources, targets, links.weights))
        return graph

    def with_nodes(self, record: dict[str, Any]) -> dict[str, Any]:
        """A summary, a phase or an event, with nodes in place of names."""
        record = dict(record)
        for key, value in record.items():
            if key == "phases":
                record[key] = [self.with_nodes(phase) for phase in value]
            elif key in ("agent", "source", "target"):
                record[key] = self.names.nodes([value])[0]
            elif key in LISTS_OF_NAMES and isinstance(value, list):
                record[key] = self.names.nodes(value)
        return record
