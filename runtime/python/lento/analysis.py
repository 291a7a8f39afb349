"""What can be told of a network without a run. Networks and keywords are as for `run`."""

from __future__ import annotations

from typing import Any

from .errors import InputError, optional_module, warn_of
from .keywords import Setup, prepare
from .nodes import Agents, Graph, Node


def eigenvector(network: Any, leaders: Any, **keys: Any) -> dict[Node, float]:
    """The paper's v_n(P), or v_1(L_B) with dynamics="continuous", of length 1. A smaller entry is a slower agent."""
    prepared = prepare(network, {"leaders": leaders, **keys})
    return prepared.agents.by_node(prepared.plan.eigenvector())


def fsn(network: Any, leaders: Any, **keys: Any) -> Graph:
    """The paper's FSN network, of the links from slower agents, as a DiGraph. With tree=True, that of Algorithm 2."""
    prepared = prepare(network, {"leaders": leaders, **keys})
    return prepared.agents.graph(prepared.plan.fsn_links())


def least_lag(network: Any, leaders: Any, **keys: Any) -> Graph:
    """The DiGraph that selection="lag" finds. Each node has its "lag": how long it trails an input that moves steadily."""
    prepared = prepare(network, {"leaders": leaders, **keys})
    graph = prepared.agents.graph(prepared.plan.least_lag_links())
    optional_module("networkx").set_node_attributes(graph, prepared.agents.by_node(prepared.plan.least_lags()), "lag")
    return graph


def setup_of(network: Any, keys: dict[str, Any]) -> Setup:
    setup = Setup(network, keys)
    if keys:
        raise InputError(f"{', '.join(keys)} does not concern a network; leave it out")
    return setup


def suggest_leaders(network: Any, count: int = 1, **keys: Any) -> list[Node]:
    """That many agents that reach everyone and make the greatest lag small. It is a heuristic."""
    setup = setup_of(network, keys)
    loaded = setup.network()
    warn_of(loaded.notes)
    nodes = setup.origin.names.nodes(loaded.names)
    return [nodes[agent] for agent in loaded.suggest_leaders(count)]


def read(file: Any, **keys: Any) -> Graph:
    """Any supported network file as a DiGraph. Nodes are strings, with a "pos" if the file has positions.

    keys: format, rows, source_column, target_column, weight, variable, two_way and reverse, as the command's options.
    """
    setup = setup_of(file, keys)
    loaded = setup.network()
    warn_of(loaded.notes)
    agents = Agents(setup.origin.names, loaded.names)
    graph = agents.graph(loaded.links)
    optional_module("networkx").set_node_attributes(graph, dict(zip(agents.by_id, loaded.positions)), "pos")
    return graph
