"""What goes in as a network or a keyword, and what comes back."""

from pathlib import Path

import lento
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from programs import EXAMPLES

CHAIN = np.array([[0, 2, 0], [0, 0, 3], [0, 0, 0]])


def links_of(network, leader, **keys):
    return sorted(lento.run(network, leaders=[leader], selection="none", duration=1, **keys).kept_graph().edges(data="weight"), key=str)


@pytest.mark.parametrize(
    ("network", "keys"),
    [
        (CHAIN, {"rows": "sources"}),
        (scipy.sparse.csr_matrix(CHAIN.T), {"rows": "listeners"}),
        (pd.DataFrame(CHAIN), {"rows": "sources"}),
        (pd.DataFrame({"to": [1, 2], "from": [0, 1], "weight": [2, 3]}), {}),
        (pd.DataFrame({"a": [0, 1], "b": [1, 2], "c": [2, 3]}), {"source_column": "a", "target_column": "b", "weight": "c"}),
        (nx.MultiDiGraph([(0, 1), (0, 1), (1, 2, {"w": np.float32(3)})]), {"weight": "w"}),
    ],
)
def test_every_kind_of_network_gives_the_same_links(network, keys):
    assert links_of(network, 0, **keys) == [(0, 1, 2), (1, 2, 3)]


@pytest.mark.parametrize(
    ("columns", "keys", "links"),
    [
        ({"rssi": [-60, -70]}, {"weight": None}, [(0, 1, 1), (1, 2, 1)]),
        ({"rate": [6, 7]}, {"weight": "rate"}, [(0, 1, 6), (1, 2, 7)]),
        ({"id": [6, 7], "remark": ["new", "old"]}, {}, [(0, 1, 1), (1, 2, 1)]),
        ({"weight": [6, 7], "directed": [True, False]}, {}, [(0, 1, 6), (1, 2, 7), (2, 1, 7)]),
        ({"Type": ["Undirected", None]}, {}, [(0, 1, 1), (1, 0, 1), (1, 2, 1)]),
        ({"keep": [1, 0]}, {}, [(0, 1, 1)]),
    ],
)
def test_a_table_of_links_follows_the_rules_of_a_file(columns, keys, links):
    table = pd.DataFrame({"source": [0, 1], "target": [1, 2], **columns})
    table.to_csv("links.csv")
    assert sorted(lento.read(table, **keys).edges(data="weight")) == links
    assert sorted((int(source), int(target), weight) for source, target, weight in lento.read("links.csv", **keys).edges(data="weight")) == links


def test_a_tables_headings_go_the_short_way():
    def states_with(turns):
        path = pd.DataFrame({"time": [0, 1, 2], "x": 0, "y": 0, "turn": turns})
        return lento.run(2, range=9, leaders=[1], path=path, offsets=[[0, 0], [1, 0]], body={}, max_speed=1, spacing=0.2, duration=3).states

    assert np.array_equal(states_with([179, np.nan, -179]), states_with([179, np.nan, 181]))


def test_undirected_edges_go_both_ways_and_weights_can_be_ignored():
    assert links_of(nx.Graph([(0, 1, {"weight": 5})]), 0, weight=None) == [(0, 1, 1), (1, 0, 1)]


def test_any_nodes_come_back_in_their_own_order_with_their_own_states():
    nodes = ["1", 1, (0, 0), "", " a", "a", "#N/A", "x\ny", "\udc80", frozenset([2]), "=1", "z" * 2000, 1.5]
    graph = nx.path_graph(nodes)
    run = lento.run(graph, leaders=(0, 0), input=0, initial=np.arange(len(nodes)), offsets={1: 7}, selection="lag", duration=99)
    assert run.agents == nodes == list(run.kept_graph()) == list(run.to_pandas()["agent"][: len(nodes)])
    assert run.states[0, :, 0].tolist() == list(range(len(nodes)))
    assert run.states[-1, :2, 0] == pytest.approx([0, 7], abs=1e-6)
    assert run.summary["phases"][0]["leaders"] == run.events[0]["leaders"] == [(0, 0)]
    assert len(lento.load(run.folder).agents) == len(nodes)


def test_nodes_are_understood_wherever_a_key_names_one():
    graph = nx.grid_2d_graph(2, 2)
    events = [{"at": np.int64(5), "cut": ((0, 0), (0, 1))}, {"at": 6, "crash": (1, 1)}]
    phases = ({"agents": [(0, 0), (1, 0)], "input": np.float32(1), "inputs": {(1, 0): 2}},)
    run = lento.run(graph, leaders=phases, timing="free", faults={"events": events}, record={"tempo": (0, 1)}, selection="none")
    assert run.events[1:3] == [{"time": 5, "event": "cut", "source": (0, 0), "target": (0, 1)}, {"time": 6, "event": "crash", "agent": (1, 1)}]


def test_keywords_overrule_a_scenario_file_and_reach_bodies_and_obstacles():
    run = lento.run(EXAMPLES / "through_a_door.yaml", duration=2, out=Path("out"), leaders=["r1"], input=[0, 0])
    assert (run.agents[0], run.summary["phases"][0]["leaders"], run.time[-1], run.estimates.shape) == ("r1", ["r1"], 2, (41, 9, 2))
    places = np.array([[0, 0], [0, 1]])
    room = {"body": {}, "max_speed": 1, "spacing": 0.4, "obstacles": [{"wall": np.array([[1, -1], [1, 2]])}]}
    run = lento.run(2, range=9, leaders=[1], path=[(0, 0, 0), (1, 3, 0)], initial=places, offsets=places, duration=20, **room)
    assert run.states[-1] == pytest.approx(places + [3, 0], abs=0.01)
    assert "data:image/svg+xml" in run._repr_html_()


@pytest.mark.parametrize(
    ("network", "keys", "words"),
    [
        (nx.Graph([("a", "b", {"weight": "heavy"})]), {}, "'a' → 'b' has the weight 'heavy'"),
        (np.array([[0, np.inf], [1, 0]]), {}, "0 → 1 has the weight"),
        (nx.path_graph(2), {"weight": "cost"}, "no edge has the attribute 'cost'"),
        (CHAIN, {}, 'rows="listeners"'),
        (CHAIN[:2], {}, "no square matrix"),
        ([(0, 1)], {}, "a list is no network"),
        (pd.DataFrame({"a": [0], "b": [1]}), {}, "source_column="),
        (pd.DataFrame({"source": [0, None], "target": [1, 0]}), {}, "row 1 lacks an end"),
        (pd.DataFrame({"source": [0], "target": [1], "latency_ms": [5]}), {}, "weight='latency_ms'; weight=None"),
        (nx.path_graph(2), {"initial": pd.DataFrame({"north": [0, 1], "east": [2, 3]})}, "do not tell the axes"),
        (nx.path_graph(2), {"initial": pd.DataFrame({"uav": [1, 0], "x": [2, 3]})}, "call it agent"),
        (nx.path_graph(2), {"initial": pd.DataFrame({"x [yd]": [2, 3]})}, "not a known unit"),
        (nx.path_graph(2), {"path": pd.DataFrame({"timestamp": [0, 20000], "x": [2, 3]})}, "timestamp_us"),
        (nx.path_graph(3), {"selektion": "lag"}, "did you mean 'selection'"),
        (nx.path_graph(3), {"initial": np.zeros((2, 2))}, "2 rows for 3 agents"),
        (nx.path_graph(3), {"seed": object()}, "seed: <object"),
        (nx.DiGraph([(1, 0)]), {}, 'keep="reachable"'),
    ],
)
def test_bad_input_names_its_cause(network, keys, words):
    with pytest.raises(lento.InputError, match=words):
        lento.run(network, leaders=[0], **keys)


def test_notes_are_warnings_at_the_callers_line():
    with pytest.warns(lento.Note, match="leaves 2 of 3") as caught:
        assert lento.run(nx.DiGraph([(2, 0), (0, 1)]), leaders=[0], keep="reachable").agents == [0, 1]
    assert caught[0].filename == __file__


def test_the_figures_without_a_run_are_those_that_runs_find():
    graph = lento.read(EXAMPLES / "g7.csv")
    assert (len(graph), len(graph.edges)) == (7, 13)
    entries, keys = lento.eigenvector(graph, ["1"]), {"leaders": ["1"], "duration": 99}
    assert set(lento.fsn(graph, ["1"]).edges) == {(source, target) for source, target in graph.edges if entries[source] < entries[target]}
    assert lento.fsn(graph, ["1"], tree=True).edges == lento.run(graph, selection="eigenvector", tree=True, **keys).kept_graph().edges
    best, run = lento.least_lag(graph, ["1"]), lento.run(graph, selection="lag", **keys)
    assert best.edges == run.kept_graph().edges
    assert max(lag for _, lag in best.nodes(data="lag")) == pytest.approx(run.summary["phases"][0]["lag_selected"])
    assert lento.suggest_leaders(nx.path_graph("abcde")) == ["c"]
