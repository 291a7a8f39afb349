"""Runs, simulations, sweeps and one's own code."""

import gc
import os
import signal
import subprocess
import sys
import threading
import time

import lento
import numpy as np
import pytest


def test_actors_processes_a_loop_and_the_folder_give_the_same_states(ring):
    keys = {"leaders": [3], "input": (1, 2), "timing": "free", "faults": {"loss": 0.2}, "duration": 25, "record": {"states": 10}}
    run = lento.run(ring, out="out", **keys)
    simulation = lento.Simulation(ring, **keys)
    assert not simulation.step(99)
    assert run.time.tolist() == lento.load("out").time.tolist() == [0, 10, 20, 25]
    for other in (lento.load("out"), lento.run(ring, processes=2, **keys)):
        assert (other.states == run.states).all()
    assert (simulation.states == run.states[-1]).all()
    assert simulation.finish()["phases"] == run.summary["phases"]


def test_a_folder_is_overwritten_only_by_force_and_the_earlier_run_then_says_so(ring):
    first = lento.run(ring, leaders=[0], out="out")
    with pytest.raises(lento.InputError, match="force=True"):
        lento.run(ring, leaders=[1], out="out")
    lento.run(ring, leaders=[1], out="out", force=True)
    with pytest.raises(lento.InputError, match="no longer holds this run"):
        first.kept_graph()


def test_a_temporary_folder_goes_with_its_run_but_the_arrays_stay(ring):
    run = lento.run(ring, leaders=[0], input=5)
    folder, states = run.folder, run.states
    assert len(run.plot().axes) == 2
    del run
    gc.collect()
    assert not folder.exists()
    assert states[-1] == pytest.approx(5)


def test_a_simulation_switches_leaders_and_takes_inputs_and_states():
    with pytest.warns(lento.Note, match="self-loop"):
        simulation = lento.Simulation(np.ones((12, 12)), leaders=[0], out="out")
    with simulation:
        simulation.set_states(np.arange(12))
        simulation.set_states({10: -1})
        assert simulation.states[9:, 0].tolist() == [9, -1, 11]
        simulation.switch_leaders([11], input=3)
        simulation.step(60)
        assert simulation.states == pytest.approx(3)
        simulation.set_input(np.array([4]))
        simulation.step(60)
    assert lento.load("out").states[-1] == pytest.approx(4)


def test_each_agent_has_its_own_memory_and_a_me_can_be_kept(ring):
    kept = []

    def counting(me):
        me.memory["calls"] = me.value = me.memory.get("calls", 0) + 1
        kept.append((me, me.state.copy()))
        return me.sources

    lento.run(ring, leaders=[0], selection=counting, duration=5)
    gc.collect()
    assert sorted(me.value for me, _ in kept if me.agent == 2) == [1, 2, 3, 4, 5]
    assert all((me.state == state).all() for me, state in kept)
    assert {(source.agent, source.value) for source in kept[-1][0].sources} == {(0, 4), (6, 4)}


@pytest.mark.parametrize(
    ("keys", "error", "words"),
    [
        ({"selection": lambda me: {}[me.agent]}, KeyError, "0"),
        ({"selection": lambda me: None}, TypeError, "some of me.sources"),
        ({"law": lambda me: np.nan}, lento.RunError, "agent '0' at time 0.*not finite"),
        ({"law": lambda me: [1, 2]}, lento.RunError, "2 axes"),
    ],
)
def test_code_that_fails_leaves_a_whole_folder(ring, keys, error, words):
    with pytest.raises(error, match=words):
        lento.run(ring, leaders=[0], out="out", **keys)
    assert lento.load("out").summary["status"] == "failed"


def test_a_rule_cannot_step_its_own_simulation(ring):
    simulation = lento.Simulation(ring, leaders=[0], selection=lambda me: simulation.step())
    with pytest.raises(lento.RunError, match="its own simulation"):
        simulation.step()


@pytest.mark.parametrize("selection", ["lag", lambda me: me.sources])
def test_ctrl_c_from_another_thread_ends_a_long_run_with_its_folder_whole(ring, selection, capsys):
    def interrupt():
        while "%" not in capsys.readouterr().err:
            time.sleep(0.1)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background ignores it.
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        lento.run(ring, leaders=[0], selection=selection, duration=1e11, out="out", progress=True)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert lento.load("out").summary["status"] == "interrupted"


def test_a_sweep_has_a_row_for_each_case_and_tells_failures(ring):
    def everyone(me):
        return me.sources

    table = lento.sweep(ring, {"selection": ["lag", everyone, "lagg"], "faults.loss": [0, 0.3]}, 2, leaders=[0], timing="free")
    assert table["selection"].tolist() == 4 * ["lag"] + 4 * ["everyone"] + 4 * ["lagg"]
    run = lento.run(ring, leaders=[0], timing="free", selection="lag", faults={"loss": 0.3}, seed=2)
    assert table["settling_time"][3] == run.summary["phases"][0]["settling_time"]
    assert "lagg" in table["failure"][8]
    with pytest.raises(lento.InputError, match="99"):
        lento.sweep(ring, seeds=2, leaders=[99])


def test_only_numpy_is_imported_until_more_is_needed():
    code = "import sys, lento; lento.run(3, range=9, leaders=[1], input=[0, 0]); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout.split()
    assert not {"networkx", "scipy", "pandas", "matplotlib"} & set(modules)


def test_a_run_waits_for_the_disk_only_if_it_has_a_folder_of_its_own(tmp_path):
    late_errors = os.path.join(os.path.dirname(__file__), "../../scenarios/late_errors.cpp")
    subprocess.run(["c++", "-std=c++20", "-shared", "-fPIC", late_errors, "-o", "late.so"], check=True)
    failing = os.environ | {"LD_PRELOAD": str(tmp_path / "late.so"), "FAILING_CALL": "sync", "FAILING_FILES": "*"}
    for rule in ("'lag'", "lambda me: me.sources"):
        for out, code in ((None, 0), ("out", 1)):
            call = f"import lento, numpy; lento.run(1 - numpy.eye(2), leaders=[0], selection={rule}, out={out!r}, force=True)"
            assert subprocess.run([sys.executable, "-c", call], env=failing, capture_output=True).returncode == code
