"""What has labels or a shape of its own is read by them, or refused."""

import copy
import gc
import pickle

import lento
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

PATH = nx.path_graph(4)


def start_of(network, **keys):
    return lento.Simulation(network, **keys).states.tolist()


@pytest.mark.parametrize("kind", [pd.Series, lambda values: pd.Series(values).to_frame("x")])
def test_measured_states_go_by_their_labels(kind):
    simulation = lento.Simulation(nx.path_graph([5, 3, 10, 1]), leaders=[5])
    simulation.set_states(kind({1: 1.0, 3: 3, 5: 5, 10: 10}))
    assert simulation.states.ravel().tolist() == [5, 3, 10, 1]


def test_places_go_by_the_names_of_their_columns():
    places = pd.DataFrame({"y [cm]": [100] * 4, "agent": [3, 2, 1, 0], "x": [30, 20, 10, 0]})
    assert start_of(PATH, leaders=[0], initial=places) == [[0, 1], [10, 1], [20, 1], [30, 1]]
    with pytest.raises(lento.InputError, match="agent 3 has several rows"):
        start_of(PATH, leaders=[0], initial=places.assign(agent=[3, 3, 1, 0]))


def test_a_path_goes_by_the_names_of_its_columns():
    table = pd.DataFrame({"x": [0, 1, 2], "y": [0, 5, 6], "time": [0, 10, 20]})
    expected = lento.run(PATH, leaders=[0], path=[(0, 0, 0), (10, 1, 5), (20, 2, 6)], duration=30).states
    for path in (table, table.set_index("time"), table.assign(time=pd.to_timedelta(table.time, unit="s"))):
        assert np.array_equal(lento.run(PATH, leaders=[0], path=path, duration=30).states, expected)
    with pytest.raises(lento.InputError, match="body"):
        lento.run(PATH, leaders=[0], path=table.assign(turn=90), duration=30)
    with pytest.raises(lento.InputError, match="call them time, x and y"):
        lento.run(PATH, leaders=[0], path=table[["x", "y"]], duration=30)


def test_an_array_of_states_pairs_off_with_the_agents_or_says_that_it_does_not():
    assert start_of(PATH, leaders=[0], initial=scipy.sparse.csr_matrix(2 * np.eye(4)).sum(1)) == [[2]] * 4
    for initial in ([3, 2, 1], [3, 2, 1, 9]):
        with pytest.warns(lento.Note):
            assert start_of(nx.DiGraph([(3, 2), (2, 1), (9, 1)]), leaders=[3], keep="reachable", initial=initial) == [[3], [2], [1]]
    with pytest.warns(lento.Note, match="one state of 8 axes"):
        start_of(nx.path_graph(10), leaders=[0], initial=np.arange(8))
    with pytest.raises(lento.InputError, match="9 rows for 10 agents"):
        start_of(nx.path_graph(10), leaders=[0], initial=np.arange(9))


def test_a_square_table_is_a_matrix_by_its_labels_and_refused_where_it_could_be_links():
    def links(network, **keys):
        return sorted(lento.read(network, **keys).edges(data="weight"))

    matrix = pd.DataFrame({"2": [3, 0], "1": [0, 4]}, index=[1, 2], dtype="Int64")
    assert links(matrix, rows="sources") == [(1, 2, 3), (2, 1, 4)]
    assert links(scipy.sparse.dok_matrix([[0, 3], [4, 0]]), rows="sources") == [(0, 1, 3), (1, 0, 4)]
    doubtful = pd.DataFrame([[1, 2], [2, 3]])
    with pytest.raises(lento.InputError, match="format='edges'"):
        links(doubtful)
    assert links(doubtful, format="edges") == links(doubtful, source_column=0, target_column=1) == [(1, 2, 1), (2, 3, 1)]


def test_edges_without_the_weight_are_noted():
    with pytest.warns(lento.Note, match="1 of the edges have no 'w'"):
        lento.read(nx.Graph([(0, 1, {"w": 0.01}), (1, 2)]), weight="w")


def test_a_sweep_keeps_its_varied_values_apart():
    rules = [lambda me: me.sources, lambda me: []]
    table = lento.sweep(PATH, {"selection": rules, "leaders": [[0], [1]], "duration": 5})
    assert len(table.groupby(["selection", "leaders"])) == 4
    lossy = lento.sweep(PATH, {"faults.loss": [0, 0.5], "faults": [{"delay": [0, 2]}]}, leaders=[0], timing="free")
    assert lossy.settling_time[0] < lossy.settling_time[1]
    sizes = lento.sweep({"generate": {"kind": "grid", "agents": 9}}, {"network.generate.agents": [4, 9]}, leaders=[1])
    assert sizes.links.tolist() == [8, 24]


@pytest.mark.parametrize("copy_of", [copy.copy, copy.deepcopy, lambda run: pickle.loads(pickle.dumps(run))])
def test_a_copy_of_a_run_outlives_it(copy_of):
    run = copy_of(lento.run(nx.path_graph([1, 2.5, 3]), leaders=[1]))
    gc.collect()
    assert list(run.kept_graph().edges) == [(1, 2.5), (2.5, 3)]
    assert [type(node) for node in run.to_pandas().agent[:3]] == [int, float, int]


@pytest.mark.parametrize("sources", ["r1", pd.Series({"r1": 2.0}), nx.Graph([("r1", "r2")])["r2"]])
def test_a_controller_knows_its_sources_however_they_are_held(sources):
    leader, follower = lento.Controller("r1", [0, 0]), lento.Controller("r2", [1, 0], sources, law=None)
    leader.lead(1)
    assert follower.receive(leader.step(0).packet) == "accepted"


def test_a_memory_that_is_replaced_lasts():
    counts = []

    def rule(me):
        me.memory = {"calls": me.memory.get("calls", 0) + 1}
        counts.append(me.memory["calls"])
        return me.sources

    lento.Simulation(PATH, leaders=[0], selection=rule).step(5)
    assert max(counts) >= 4


LINKS = pd.DataFrame({"source": [3, 5, 7], "target": [1, 9, 9], "weight": [1.0, 2.0, 3.0]})
INTO_9 = LINKS.query("target == 9")
GRAPH = nx.from_pandas_edgelist(LINKS, edge_attr="weight", create_using=nx.DiGraph)


def weights_heard(sources):
    seen = {}
    listener = lento.Controller(9, [0.0], sources, selection=lambda me: seen.update({one.agent: one.weight for one in me.sources}) or me.sources)
    speakers = [lento.Controller(agent, [0.0]) for agent in range(9)]
    for cycle in range(3):
        for speaker in speakers:
            speaker.lead(1)
            listener.receive(speaker.step(0.02 * cycle).packet)
        listener.step(0.02 * cycle)
    return seen


@pytest.mark.parametrize("sources", [INTO_9.source, INTO_9.source.astype(float), GRAPH.in_edges(9), GRAPH.to_undirected().edges(9), GRAPH.predecessors(9)])
def test_a_column_or_a_view_gives_a_controller_its_sources(sources):
    assert weights_heard(sources) == {5: 1, 7: 1}


@pytest.mark.parametrize("sources", [INTO_9.set_index("source").weight, pd.Series({5: 2.0, 7: 3.0}), GRAPH.pred[9].items(), GRAPH.in_edges(9, data=True)])
def test_labels_give_a_controller_its_weights(sources):
    assert weights_heard(sources) == {5: 2, 7: 3}


@pytest.mark.parametrize("sources", [INTO_9, INTO_9.weight, INTO_9.source.rename("peer of mine"), pd.Series([5, 7]), LINKS.target == 9, GRAPH.edges])
def test_sources_that_have_no_one_reading_are_refused(sources):
    with pytest.raises(lento.InputError, match="sources: "):
        lento.Controller(9, [0.0], sources)


@pytest.mark.parametrize("labels", [{"y": 2, "x": 1}, {"x1": 2, "x0": 1}, {1: 2, 0: 1}, {"time": 9, "y [cm]": 200, "agent": "a", "x": 1}, {"height": 1, "climb": 2}])
def test_a_vector_goes_by_its_labels_wherever_one_is_taken(labels):
    vector = pd.Series(labels)
    for keys in ({"input": vector}, {"input": lambda _: vector}, {"input": [0, 0], "inputs": {0: vector}}, {"path": [(0, vector)]}):
        assert np.allclose(lento.run(PATH, leaders=[0], duration=300, **keys).states[-1], [1, 2])
    simulation = lento.Simulation(PATH, leaders=[0], input=[0, 0], initial={0: vector})
    assert simulation.states[0].tolist() == [1, 2]
    simulation.set_input(vector)
    simulation.step(300)
    assert np.allclose(simulation.states, [1, 2])
    assert lento.Controller("a", vector).step(0).state.tolist() == [1, 2]


def test_a_vector_whose_labels_leave_doubt_is_refused():
    assert lento.Controller("a", pd.Series({"x": 1, "v": 2})).step(0).state.tolist() == [1, 2]
    for vector in (pd.Series({"v": 2, "x": 1}), pd.Series([1, 2]).rename_axis("time"), {"x": 1}):
        with pytest.raises(lento.InputError):
            lento.Controller("a", vector)


def test_nearest_places_go_by_the_names_of_their_columns():
    places = pd.DataFrame({"y": [0, 5], "x": [5, 0]})
    for positions in (pd.DataFrame({"x": [5, 0], "y": [0, 5]}), [[5, 0], [0, 5]], {"a": (5, 0), "b": (0, 5)}):
        assert lento.nearest_places(positions, places) == [0, 1]


def test_a_path_may_have_its_time_twice_or_come_as_rows_or_as_one_column():
    table = pd.DataFrame({"x": [0, 1, 2], "time": [0, 10, 20]})
    expected = lento.run(PATH, leaders=[0], path=table, duration=30).states
    for path in (table.set_index("time", drop=False), [row for _, row in table.iterrows()], table.set_index("time").x):
        assert np.array_equal(lento.run(PATH, leaders=[0], path=path, duration=30).states, expected)
