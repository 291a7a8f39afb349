"""Plants, schedules, inputs of time, sweeps over graphs, and plots."""

import math

import lento
import networkx as nx
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import yaml
from matplotlib import pyplot

PATH = nx.path_graph(4)


def test_a_system_is_a_plant_and_gets_scipys_regulator():
    dice = np.random.default_rng(1)
    for axes, controls in ((1, 1), (3, 1), (5, 2), (8, 3)):
        a, b = 0.2 * dice.normal(size=(axes, axes)), dice.normal(size=(axes, controls))
        run = lento.run(PATH, leaders=[0], plant=scipy.signal.StateSpace(a, b, np.eye(axes), 0 * b), duration=0.1)
        gain = yaml.safe_load((run.folder / "scenario.yaml").read_text())["plant"]["K"]
        assert np.reshape(gain, b.T.shape) == pytest.approx(b.T @ scipy.linalg.solve_continuous_are(a, b, np.eye(axes), np.eye(controls)), rel=1e-5)
    with pytest.raises(lento.InputError, match="sampling time"):
        lento.run(PATH, leaders=[0], plant=scipy.signal.StateSpace(a, b, np.eye(axes), 0 * b, dt=0.1))


def test_graphs_take_turns_as_in_the_textbook():
    first, second = nx.DiGraph([("a", (0, 1), {"weight": 2})]), nx.Graph([((0, 1), 7), ("a", (0, 1))])
    run = lento.run([(0, first), (2, second)], repeat=3, leaders=["a"], initial=0, selection="none", duration=12)
    assert run.agents == ["a", (0, 1), 7]
    states = np.zeros(3)
    for step in range(12):
        weights = np.array([[0, 0, 0], [2, 0, 0], [0, 0, 0]] if step % 3 < 2 else [[0, 1, 0], [1, 0, 1], [0, 1, 0]])
        states = (states + weights @ states + [1, 0, 0]) / (1 + weights.sum(axis=1) + [1, 0, 0])
    assert run.states[-1, :, 0] == pytest.approx(states, abs=1e-14)
    first.add_node("alone")
    with pytest.raises(lento.InputError, match="'alone' has no link"):
        lento.run([(0, first), (2, second)], leaders=["a"])


def test_an_input_may_be_a_function_of_time_which_a_law_sees_too():
    seen = []

    def law(me):
        if me.leads:
            seen.append((me.time, me.step, me.input[0]))
        return 0

    phases = [{"at": 0, "agents": [0], "input": math.sin}, {"at": 0.5, "agents": [1], "input": lambda time: 2 * time}]
    lento.run(PATH, leaders=phases, law=law, dynamics="continuous", step=0.1, duration=0.8)
    assert np.array(seen) == pytest.approx(np.array([(0.1 * k, 0.1, math.sin(0.1 * k) if k < 5 else 0.2 * k) for k in range(8)]))
    with pytest.raises(lento.InputError, match="needs a duration"):
        lento.Simulation(PATH, leaders=[0], input=math.sin)

    seen.clear()
    robot = lento.Controller("a", [0], law=law)
    robot.lead([3])
    robot.step(7.5)
    assert seen == [pytest.approx((7.5, 0.02, 3))]


def test_a_sweep_takes_graphs_and_runs_each_until_it_has_settled():
    graphs = [nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)) for side in (2, 6)]
    table = lento.sweep(graphs, {"selection": ["none", "lag"]}, leaders=[0], duration="settled", weight=None)
    assert list(zip(table.selection, table.network, table.links)) == [("none", 0, 8), ("none", 1, 120), ("lag", 0, 8), ("lag", 1, 120)]
    whole = lento.run(graphs[1], leaders=[0], selection="none", duration=10_000, record={"states": 0})
    assert table.settling_time[1] == whole.summary["phases"][0]["settling_time"]
    assert (table.until - table.settling_time).max() <= 24
    assert list(lento.sweep(nx.path_graph, seeds=[3, 5], leaders=[0]).links) == [4, 8]


def test_each_plot_goes_on_the_axes_that_it_is_given():
    run = lento.run(nx.cycle_graph(5), leaders=[0], input=[0, 1], plant={"A": [[0, 1], [0, 0]], "B": [0, 1]}, selection="lag", duration=5)
    figure, (states, error, network) = pyplot.subplots(1, 3)
    assert run.plot(ax=states) is figure
    assert states.lines[5].get_ydata() == pytest.approx(run.time)
    run.plot("error", ax=error, axis=1)
    assert error.get_yscale() == "log"
    assert error.lines[0].get_ydata() == pytest.approx(abs(run.states[:, :, 1] - 1).max(axis=1))
    run.plot("network", ax=network)
    assert [text.get_text() for text in network.get_legend().texts] == ["dropped", "kept", "followers", "leaders"]
    for wrong in ({"kind": "errors"}, {"axis": 2}):
        with pytest.raises(lento.InputError):
            run.plot(**wrong)
    pyplot.close(figure)
