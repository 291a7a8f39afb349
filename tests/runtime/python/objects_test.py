"""Objects that could pass for something else, and the lives of those that the package makes."""

import gc
import pydoc
import subprocess
import sys
import textwrap
import weakref
from types import SimpleNamespace

import lento
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

PATH = nx.path_graph(4)


def start_of(initial, network=PATH, **keys):
    return lento.Simulation(network, leaders=[1], initial=initial, input=0, **keys).states.tolist()


def end_of(path):
    return lento.run(PATH, leaders=[0], path=path, duration=300).states[-1, 0].round(3).tolist()


def python(code):
    return subprocess.run([sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("leaders", [np.arange(4) == 2, [False, True], True, np.eye(4)[3], pd.Series([0, 0, 2, 0])])
def test_a_mask_or_gains_name_no_leaders(leaders):
    for given in (leaders, [{"agents": leaders, "input": 1}]):
        with pytest.raises(lento.InputError, match="mask"):
            lento.Simulation(PATH, leaders=given)


def test_a_masked_entry_is_no_link_and_no_state():
    matrix = np.ma.masked_greater(abs(np.arange(4) - np.arange(4)[:, None]), 1)
    simulation = lento.Simulation(matrix, leaders=[0], selection="none")
    assert simulation.kept_graph().number_of_edges() == 6
    masked = np.ma.masked_equal([1, 2, 3, 4], 3)
    for use in (start_of, simulation.set_states, simulation.set_input, lambda state: lento.Controller(1, state)):
        with pytest.raises(lento.InputError, match="masked"):
            use(masked)


def test_views_and_tables_go_by_their_labels():
    assert start_of(PATH.degree) == start_of(dict(PATH.degree).items()) == [[1], [2], [2], [1]]
    assert start_of(pd.DataFrame({"y": [1, 2], "x": [3, 4]}), 2, range=9) == [[3, 1], [4, 2]]
    assert end_of({"points": pd.DataFrame({"y": [0, 2], "x": [0, 1]}), "speed": 1}) == [1, 2]
    timed = pd.DataFrame([[0, 0], [1, 2]], index=[0.0, 9.0])
    assert end_of(timed.rename_axis("time")) == [1, 2]
    with pytest.raises(lento.InputError, match="index"):
        end_of(timed)
    with pytest.raises(lento.InputError, match="geographic"):
        start_of(pd.DataFrame({"lat": [1, 2, 3, 4], "lon": [1, 2, 3, 4]}))
    counts = pd.DataFrame({"source": list("aab"), "target": list("bba")}).groupby(["source", "target"]).size().to_frame("weight")
    assert lento.Simulation(counts, leaders=["a"], selection="none").kept_graph()["a"]["b"]["weight"] == 2


def test_parallel_edges_into_a_controller_add_up():
    graph, weights = nx.MultiDiGraph([(1, 2, {"weight": 2}), (1, 2, {"weight": 3}), (1, 2)]), []
    leader = lento.Controller(1, 0)
    follower = lento.Controller(2, 0, graph.pred[2], law=lambda me: weights.extend(one.weight for one in me.sources) or 0)
    leader.lead(1)
    follower.receive(leader.step(0).packet)
    follower.step(0.02)
    assert weights == [6]


def test_refusals_advise_what_helps():
    like_igraph, like_polars = SimpleNamespace(is_directed=None, to_networkx=None), SimpleNamespace(columns=["x"], shape=(4, 1))
    for network, remedy in ((nx.to_numpy_array(PATH, nonedge=np.nan), "nan_to_num"), (like_igraph, "to_networkx"), (like_polars, "to_pandas")):
        with pytest.raises(lento.InputError, match=remedy):
            lento.Simulation(network, leaders=[0])
    with pytest.raises(lento.InputError, match="to_pandas"):
        start_of(like_polars)


@pytest.mark.parametrize("key", ["selection", "law"])
def test_objects_that_hold_their_owners_method_are_collected(key, tmp_path):
    class Study:
        def __init__(self):
            self.simulation = lento.Simulation(PATH, leaders=[0], out=tmp_path, force=True, **{key: self.code})
            self.controller = lento.Controller(1, 0, **{key: self.code})
            gc.collect()
            self.simulation.step(3)

        def code(self, me):
            return me.sources if key == "selection" else 0

    for _ in range(2):  # The second finds the folder free.
        study = weakref.ref(Study())
        gc.collect()
        assert study() is None


@pytest.mark.parametrize("work", ["lento.run(g, leaders=[0], duration=1e9)", "lento.run(g, leaders=[0], duration=1e9, law=lambda me: 0)",
                                  "lento.Simulation(g, leaders=[0]).step(10**12)", "[lento.fsn(g, [0]) for _ in iter(int, 1)]"])
def test_python_exits_quietly_while_a_daemon_thread_works(work):
    done = python(f"""
        import lento, numpy, threading, time, warnings
        warnings.simplefilter("ignore")
        g = numpy.ones((30, 30))
        threading.Thread(target=lambda: {work}, daemon=True).start()
        time.sleep(0.5)""")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_forked_child_leaves_its_parents_folders_alone(tmp_path):
    done = python(f"""
        import lento, numpy, os, sys
        run = lento.run(numpy.ones((3, 3)), leaders=[0])
        simulation = lento.Simulation(numpy.ones((3, 3)), leaders=[0], out={str(tmp_path)!r})
        simulation.step(3)
        if os.fork() == 0:
            del simulation
            sys.exit()
        os.wait()
        print(run.events[-1]["event"], lento.load({str(tmp_path)!r}).summary["status"])""")
    assert done.stdout == "end running\n", done.stderr


def test_a_sweep_keeps_its_table_when_a_rule_raises():
    table = lento.sweep(PATH, {"selection": ["lag", lambda me: 1 / 0]}, leaders=[0])
    assert table["status"].tolist() == ["done", "failed"] and "ZeroDivisionError" in table["failure"][1]


def test_help_is_short_and_a_figure_that_was_shown_is_closed():
    assert "_SupportsArray" not in pydoc.render_doc(lento.Controller) + pydoc.render_doc(lento.Simulation)
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = lento.run(PATH, leaders=[0]).plot()
    assert pyplot.fignum_exists(figure.number)
    figure._repr_mimebundle_(include=None, exclude=None)
    assert not pyplot.fignum_exists(figure.number)


def test_views_and_iterators_of_networkx_name_leaders():
    for leaders in (PATH[1], PATH.adj[1], PATH.subgraph([0, 2]).nodes, PATH.neighbors(1)):
        assert lento.sweep(PATH, seeds=2, leaders=leaders, duration=5).leaders.tolist() == 2 * [[0, 2]]
    assert lento.sweep(PATH, {"leaders": [PATH[0], PATH.neighbors(3)]}, seeds=2, duration=5).groupby("leaders").size().to_dict() == {(1,): 2, (2,): 2}


def test_numpys_integers_and_booleans_pass_for_pythons(tmp_path):
    def graph(seed):
        return nx.connected_watts_strogatz_graph(8, 4, 0.2, seed=seed)

    for keys in ({"seeds": np.arange(1, 3)}, {"seeds": np.int32(2)}, {"vary": {"seed": pd.Series([1, 2])}}):
        assert lento.sweep(graph, leaders=[0], duration=5, jobs=np.int64(1), progress=np.False_, **keys).seed.tolist() == [1, 2]
    assert lento.sweep(graph, leaders=[0], duration=5, seed=np.int64(3)).seed.tolist() == [3]
    keys = {"leaders": [0], "duration": 5, "out": tmp_path, "force": np.True_, "tree": np.True_}
    assert lento.run(PATH, **keys).summary["agents"] == lento.Simulation(PATH, **keys).finish()["agents"] == 4


def test_a_plant_may_be_sparse():
    a, b = np.array([[0.0, 1], [0, 0]]), np.array([[0.0], [1]])
    sparse = {"A": scipy.sparse.csr_matrix(a), "B": scipy.sparse.dok_matrix(b)}
    runs = [lento.run(PATH, leaders=[0], input=[1, 0], plant=plant, duration=1) for plant in ({"A": a, "B": b}, sparse, SimpleNamespace(**sparse))]
    assert all(np.array_equal(run.states, runs[0].states) for run in runs)


@pytest.mark.parametrize("inputs", [np.array([[0, 1], [2, 3]]), [np.array([0, 1]), pd.Series({"x": 2, "y": 3})], pd.DataFrame({"x": [0, 2], "y": [1, 3]})])
def test_arrays_are_varied_and_grouped_by(inputs):
    table = lento.sweep(PATH, {"input": inputs}, seeds=2, leaders=[0], duration=5)
    assert table[table.status == "done"].groupby("input").size().to_dict() == {(0, 1): 2, (2, 3): 2}


def test_a_sweep_tells_slow_cases_from_those_that_failed():
    times = lento.sweep(PATH, {"duration": [300, 3, -1]}, leaders=[0]).settling_time
    assert np.isfinite(times[0]) and np.isposinf(times[1]) and np.isnan(times[2])
    assert np.isnan(lento.sweep(PATH, leaders=[0], input=lambda time: time, duration=50).settling_time[0])


def test_a_sweep_says_each_note_once():
    phases = [{"at": 0, "agents": [0], "input": 1}, {"at": 300, "agents": [3], "input": 0}]
    with pytest.warns(lento.Note) as said:
        table = lento.sweep(lambda _: nx.Graph([(0, 1, {"weight": 2}), (1, 3)]), seeds=3, leaders=phases, selection="tempo", duration=3)
    texts = [str(one.message) for one in said]
    assert len(texts) == len(set(texts))
    assert table.notes[0] and set(table.notes[0]) < set(texts)
    assert any("weigh 1" in text for text in texts) and any("300" in text for text in texts)


@pytest.mark.parametrize("start", [lento.run, lento.sweep, lambda *given, **keys: finished(lento.Simulation(*given, **keys))])
def test_every_way_to_run_tells_of_mishaps(start):
    with pytest.warns(lento.Note) as said:
        start(PATH, leaders=[0], duration=50, timing="free", faults={"events": [{"at": 3, "crash": 1}]})
    texts = "\n".join(str(one.message) for one in said)
    assert "agent 1 crashed" in texts and "cut off from the leaders" in texts and "only the agents that run" in texts


def finished(simulation):
    simulation.step(50)
    simulation.finish()


def test_a_report_and_a_forced_run_spare_what_is_not_lentos(tmp_path):
    run = lento.run(PATH, leaders=[0], duration=5, out=tmp_path / "run")
    (tmp_path / "links.csv").write_text("mine")
    for page in (tmp_path / "links.csv", run.folder / "states.csv"):
        with pytest.raises(lento.InputError, match=page.name):
            run.report(page)
    for start in (lento.run, lento.Simulation):
        with pytest.raises(lento.InputError, match="links.csv"):
            start(PATH, leaders=[0], out=tmp_path, force=True)
    assert (tmp_path / "links.csv").read_text() == "mine"


def test_pairs_that_could_be_agents_with_values_are_points_only_beside_a_vector():
    pairs = sorted(PATH.degree)
    with pytest.raises(lento.InputError, match=r"dict\(initial\)"):
        start_of(pairs)
    assert lento.Simulation(PATH, leaders=[1], input=[0, 0], initial=pairs).states.tolist() == list(map(list, pairs))
