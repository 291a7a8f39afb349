"""Runs a scenario over seeds and values."""

from __future__ import annotations

import concurrent.futures
import itertools
import json
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy

from . import _core
from .errors import InputError, RunError, notes_into, optional_module, warn_of
from .keywords import Setup, entries_of, is_collection, reusable
from .networks import is_network
from .nodes import plain
from .own_code import OwnCode
from .tables import dense
from .waiting import Waiting

ALL_STEPS = 2**62
POLL_SECONDS = 0.05


def rows_of_case(setup: Setup, keys: dict[str, Any], waiting: Waiting, notes: list[str]) -> list[dict[str, Any]]:
    def is_interrupted(_time: float) -> bool:
        return waiting.is_interrupted

    with notes_into(notes):
        prepared = setup.prepare(keys, must_end=True)
    if prepared.plan.duration is None:
        raise InputError("a live run without a duration never ends; give it one")
    code = OwnCode(prepared.rule, prepared.law, prepared.agents.by_id.__getitem__)
    simulation = _core.Simulation(prepared.plan, code.rule, code.law, None, False, is_interrupted)
    simulation.step(ALL_STEPS, is_interrupted)
    text, cautions = simulation.finish(is_interrupted)
    summary = prepared.agents.with_nodes(json.loads(text))
    notes += cautions + summary["warnings"]
    for phase in summary["phases"]:
        if phase["settling_time"] is None:  # pandas skips NaN in a median, which would leave the slow cases out.
            phase["settling_time"] = math.inf if phase["can_settle"] and summary["status"] == "done" else math.nan
    common = {"seed": prepared.plan.seed, **{key: summary[key] for key in ("status", "links", "closest_distance")}}
    traffic = {key: summary[key] for key in ("messages_sent", "messages_heard", "bytes_sent")}
    return [{**common, "phase": index, **phase, **traffic} for index, phase in enumerate(summary["phases"])]


def first_notes(cases: list[dict[str, Any]], notes: list[list[str]]) -> Iterable[str]:
    """A note that other seeds or networks repeat with figures of their own comes only for the first."""
    firsts: dict[tuple[str, str], list[str]] = {}
    for case, said in zip(cases, notes):
        values = str([label_of(value) for key, value in case.items() if key != "seed"])
        for note in said:
            if note in firsts.setdefault((values, re.sub(r"\d", "", note)), said):
                yield note


def values_of(values: Any) -> list[Any]:
    """Of one varied key. An array or a table has a value in each row."""
    if hasattr(values, "iterrows"):
        return [row for _, row in values.iterrows()]
    if not is_collection(values):
        return [plain(values)]
    return [plain(reusable(value)) for value in (numpy.asarray(values) if isinstance(values, numpy.ndarray) else values)]


def label_of(value: Any) -> Any:
    """Lists and arrays become tuples, which can be hashed."""
    value = dense(value)
    if isinstance(value, dict) or not is_collection(value):
        return getattr(value, "__name__", plain(value))
    return tuple(map(label_of, entries_of(value)))


def labels_of(values: list[Any]) -> list[Any]:
    """To group a DataFrame by."""
    labels = list(map(label_of, values))
    names = [label for label in labels if isinstance(label, str)]
    return [f"{label} {index + 1}" if callable(values[index]) and names.count(label) > 1 else label for index, label in enumerate(labels)]


def setups_of(network: Any, varied: dict[str, list[Any]], keys: dict[str, Any]) -> Callable[[dict[str, Any]], Setup]:
    """Returns what gives a case's network. It takes the keywords that concern that out of `keys`, and may add to `varied`."""
    given, seed = dict(keys), plain(keys.get("seed", 1))
    if isinstance(network, (list, tuple)) and len(network) > 0 and all(map(is_network, network)):
        varied["network"] = list(range(len(network)))
        setups = [Setup(one, keys if index == 0 else dict(given)) for index, one in enumerate(network)]
        return lambda case: setups[int(case.pop("network"))]
    if callable(network):
        by_seed = {one: Setup(network(one), keys if index == 0 else dict(given)) for index, one in enumerate(varied.get("seed", [seed]))}
        return lambda case: by_seed[case.get("seed", seed)]
    setup = Setup(network, keys)
    return lambda _case: setup


def sweep(
    network: Any,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seeds: Iterable[int] | int | None = None,
    *,
    jobs: int | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> Any:
    """Runs every combination, one to a core, and returns a DataFrame with a row for each phase of each.

    lento.sweep(graph, {"selection": ["probe", "lag", my_rule], "faults.loss": [0, 0.3]}, seeds=10, leaders=[1], timing="free")

    network: as for `run`; or a list of networks, whose index becomes the column "network"; or a function from a seed to one.
    vary: values for keywords of `run`, or for paths into them, but not for those that say how to read the network, such
        as weight. A function shows by its name, with a number if another has the same.
    seeds: a count, from 1, or the seeds themselves.
    duration: "settled" gives every case as long as it needs.

    The columns are the varied keys, seed, status, those of the summary's phases, and its traffic. A case that fails gets a row with
    its "failure". If all do, the first failure is raised. No run folders are written.

    The "settling_time" of a case that has not settled is infinite, so that a median counts it. It is NaN for a case that
    has failed, and where there is none to be had, as for an input that never stops. Each note and warning comes once.
    """
    pandas = optional_module("pandas")
    varied: dict[str, list[Any]] = {key: values_of(values) for key, values in (vary or {}).items()}
    if seeds is not None:
        varied["seed"] = values_of(seeds) if isinstance(seeds, Iterable) else list(range(1, seeds + 1))
    network_notes: list[str] = []
    with notes_into(network_notes):
        setup_of = setups_of(network, varied, keys)
    cases = [dict(zip(varied, values)) for values in itertools.product(*varied.values())]
    setups = list(map(setup_of, cases))
    notes: list[list[str]] = [[] for _ in cases]
    with Waiting(len(cases), progress) as waiting:
        pool = concurrent.futures.ThreadPoolExecutor(jobs or len(os.sched_getaffinity(0)))
        futures = [pool.submit(rows_of_case, setup, {**keys, **case}, waiting, said) for setup, case, said in zip(setups, cases, notes)]
        while concurrent.futures.wait(futures, POLL_SECONDS).not_done and not waiting.poll(sum(one.done() for one in futures)):
            pass
        pool.shutdown(cancel_futures=True)

    rows: list[dict[str, Any]] = []
    for labels, future in zip(itertools.product(*map(labels_of, varied.values())), futures):
        shown = dict(zip(varied, labels))
        try:
            rows += [{**shown, **{key: value for key, value in row.items() if key not in shown}} for row in future.result()]
        except Exception as error:  # A rule or a law may raise anything.
            if all(one.exception() for one in futures):
                raise
            kind = "" if isinstance(error, (InputError, RunError)) else f"{type(error).__name__}: "
            rows.append({**shown, "status": "failed", "failure": f"{kind}{error}"})
    warn_of(dict.fromkeys([*network_notes, *first_notes(cases, notes)]))
    return pandas.DataFrame(rows)
