"""Turns keywords into a scenario's keys, which the library reads and checks as it does those of a file."""

import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy

from . import _core
from .dynamics import sample_inputs, take_plant
from .errors import InputError, optional_module, warn_of
from .maps import map_as_file
from .networks import USUAL_WEIGHT, Origin, is_network, origin_of
from .nodes import Agents, Names, Node
from .tables import dense, in_axis_order, is_labelled, is_series, is_view_of_nodes, places_of, points_of, require_pandas, require_unmasked, rows_of

NETWORK_KEYS = ("range", "keep", "positions", "rows", "format", "variable", "two_way", "reverse", "ignore_weights", "repeat")
COLUMN_KEYS = ("source_column", "target_column", "weight_column")
PHASE_KEYS = ("input", "gain", "inputs", "path", "turn", "wait")
LISTS_OF_AGENTS = ("agents", "tempo", "crash", "restart", "cut", "mend", "stuck", "lie")
MOST_AXES = 8
MAPS_BY_AGENT = ("initial", "offsets", "inputs", "robots")


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def reusable(value: Any) -> Any:
    """A list in place of an iterator, such as graph.neighbors(node), which would be empty the second time."""
    return list(value) if isinstance(value, Iterator) else value


def scalar_text(value: Any, key: str) -> str:
    if isinstance(value, numpy.ndarray):
        value = value.item()
    if isinstance(value, (bool, numpy.bool_)):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, numbers.Integral) else repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    raise InputError(f"{key}: {value!r} is no number, text, path, list or dictionary")


def to_keys(value: Any, key: str, names: Names | None) -> Any:
    """As text in lists and dictionaries. With `names`, those stand in place of nodes."""
    if value is None:
        return None
    require_unmasked(value)
    require_pandas(value)
    value = dense(value)
    if names is not None and key in LISTS_OF_AGENTS:
        is_one = not is_collection(value) or (value in names and key not in ("cut", "mend"))
        return agent_names([value] if is_one else list(value), key, names)
    if names is not None and is_labelled(value) and key in MAPS_BY_AGENT:
        return {names.name(node): to_keys(entry, "", names) for node, entry in rows_of(value, list(names.of_node))}
    if isinstance(value, Mapping):
        return {str(inner): to_keys(entry, str(inner), names) for inner, entry in value.items()}
    if not is_collection(value):
        return scalar_text(value, key)
    entries = path_entries(value) if key == "path" else entries_of(by_labels(value, key))
    if names is not None and key in ("initial", "offsets") and is_by_agent(entries, key, names):
        return {name: to_keys(entry, "", names) for name, entry in zip(names.node_of, entries)}
    return [to_keys(entry, "", names) for entry in entries]


def by_labels(value: Any, key: str) -> Any:
    if key in ("points", "wall"):
        return places_of(value) if hasattr(value, "columns") else value
    is_matrix = key in ("A", "B", "K", "links") and hasattr(value, "columns")
    return value if is_matrix or key in LISTS_OF_AGENTS else in_axis_order(value)


def path_entries(path: Any) -> list[Any]:
    entries = points_of(path) if hasattr(path, "columns") else points_of(path.to_frame(0)) if is_series(path) else entries_of(path)
    if entries and all(map(is_series, entries)):
        entries = points_of(optional_module("pandas").DataFrame(entries).reset_index(drop=True))
    return [point if isinstance(point, Mapping) else waypoint_of(point) for point in entries]


def agent_names(nodes: list[Any], key: str, names: Names) -> list[str]:
    """True is 1 to Python, so a mask or a vector of gains would pass for the agents 0 and 1."""
    is_mask = any(isinstance(node, (bool, numpy.bool_)) for node in nodes) and not any(type(node) is bool for node in names.of_node)
    are_numbers = all(isinstance(node, numbers.Real) for node in nodes)
    has_one_for_each = len(nodes) == len(names.of_node) if names.of_node else len(nodes) > 2
    if is_mask or (are_numbers and has_one_for_each and len(set(nodes)) < len(nodes) and key not in ("cut", "mend")):
        raise InputError(f"{key}: this is a mask or a vector of gains, or names an agent twice; list the agents, as numpy.flatnonzero(mask) does")
    return [names.name(node) for node in nodes]


def entries_of(value: Any) -> list[Any]:
    require_unmasked(value)
    require_pandas(value)
    return list(numpy.asarray(dense(value)) if hasattr(value, "shape") else value)


def waypoint_of(row: Any) -> dict[str, Any]:
    if not is_collection(row) or len(row) < 2:
        raise InputError(f"path: {row!r} is no point; give (time, x, y), or a dictionary with at and input")
    return {"at": row[0], "input": row[1] if len(row) == 2 else row[1:]}


def is_by_agent(entries: list[Any], key: str, names: Names) -> bool:
    """Otherwise it is one vector for all."""
    if len(entries) == len(names.node_of):
        return True
    if key == "offsets" or len(entries) > MOST_AXES or any(map(is_collection, entries)):
        raise InputError(f"{key} has {len(entries)} rows for {len(names.node_of)} agents; give one for each, or a dictionary")
    return False


def refuse_doubtful_pairs(keys: Mapping[str, Any], names: Names) -> None:
    """A list such as sorted(graph.degree) could be (agent, value) or (x, y). Only an input that is a vector settles that."""
    leaders = keys.get("leaders")
    phases = [phase for phase in (keys, *(leaders if isinstance(leaders, (list, tuple)) else [leaders])) if isinstance(phase, Mapping)]
    if any(is_collection(phase.get(key)) for phase in phases for key in ("input", "path")):
        return
    for key in ("initial", "offsets"):
        rows = keys[key] if isinstance(keys.get(key), (list, tuple)) else []
        agents = {row[0] for row in rows if type(row) is tuple and len(row) == 2 and row[0] in names}
        if rows and len(agents) == len(rows) == len(names.node_of):
            raise InputError(f"{key}: each pair could be an agent with its value, or two axes; give dict({key}) or numpy.array({key})")


@dataclass
class Prepared:
    plan: _core.Plan
    agents: Agents
    rule: Callable[..., Any] | None
    law: Callable[..., Any] | None


class Setup:
    """A network that has been converted, to make plans on."""

    def __init__(self, network: Any, keys: dict[str, Any]) -> None:
        """Takes the keywords that concern the network out of `keys`."""
        keys.update({key: reusable(value) for key, value in keys.items()})
        own = {key: keys.pop(key) for key in (*NETWORK_KEYS, *COLUMN_KEYS) if key in keys}
        weight = keys.pop("weight", USUAL_WEIGHT)
        self.origin: Origin = schedule_of(network, weight, own) if is_schedule(network) else origin_of(network, weight, own)
        section = {**self.origin.keys, **own}
        self.settings = [(f"network.{key}", to_keys(value, "", None)) for key, value in section.items()]

    def network(self) -> _core.Network:
        return _core.read_network(self.origin.file, self.origin.network, self.settings)

    def pair_with_kept(self, keys: dict[str, Any], names: Names) -> None:
        """Under `keep`, an array may have a row for each node, or for each agent that is left."""
        arrays = {key: entries_of(keys[key]) for key in ("initial", "offsets") if is_collection(keys.get(key)) and not is_labelled(keys[key])}
        if not arrays or "network.keep" not in dict(self.settings):
            return
        kept = self.prepare({key: value for key, value in keys.items() if key in ("leaders", "keep", *PHASE_KEYS)}, warns=False).agents.nodes
        for key, entries in arrays.items():
            keys[key] = entries
            if len(entries) in (len(kept), len(names.node_of)):
                by_node = dict(zip(kept if len(entries) == len(kept) else names.of_node, entries))
                keys[key] = {node: by_node[node] for node in kept}

    def prepare(self, keys: Mapping[str, Any], must_end: bool = False, warns: bool = True) -> Prepared:
        with map_as_file(keys) as own_keys:
            if is_view_of_nodes(own_keys.get("leaders")):  # As a dictionary it would pass for a phase.
                own_keys["leaders"] = list(own_keys["leaders"])
            take_plant(own_keys)
            sampled = sample_inputs(own_keys, lambda held: self._prepare(held, must_end, warns=False).plan)
            return self._prepare(sampled, must_end, warns)

    def _prepare(self, keys: dict[str, Any], must_end: bool, warns: bool) -> Prepared:
        rule, law = (keys[key] if callable(keys.get(key)) else None for key in ("selection", "law"))
        keys.update({key: "own" for key in ("selection", "law") if callable(keys.get(key))})
        names = self.origin.names
        if not names.node_of and any(is_collection(keys.get(key)) for key in ("initial", "offsets")):
            names = Names(self.network().names)
        refuse_doubtful_pairs(keys, names)
        self.pair_with_kept(keys, names)
        settings = self.settings + phase_settings(keys, names)
        for key in sorted(keys, key=lambda key: key.count(".")):  # A section would replace what was set inside it.
            path = f"network.{key}" if key in NETWORK_KEYS else key
            settings.append((path, to_keys(keys[key], key.rpartition(".")[2], None if path.startswith("network") else names)))
        plan = _core.make_plan(self.origin.file, self.origin.network, settings, must_end)
        if warns:
            warn_of(plan.notes)
        return Prepared(plan, Agents(names, plan.names), rule, law)


def is_schedule(network: Any) -> bool:
    def is_entry(entry: Any) -> bool:
        return isinstance(entry, (list, tuple)) and len(entry) == 2 and isinstance(entry[0], numbers.Real) and is_network(entry[1])

    return isinstance(network, (list, tuple)) and len(network) > 0 and all(map(is_entry, network))


def schedule_of(entries: Any, weight: str | None, keys: dict[str, Any]) -> Origin:
    """Takes the `keys` that say how to read each network."""
    reading = {key: keys.pop(key) for key in list(keys) if key not in ("range", "keep", "positions", "repeat")}
    nodes: dict[Node, None] = {}
    links = []
    for _, network in entries:
        setup = Setup(network, {**reading, "weight": weight})
        read = setup.network()
        by_id, own = setup.origin.names.nodes(read.names), read.links
        nodes.update(dict.fromkeys(setup.origin.names.of_node or by_id))
        links.append([(by_id[source], by_id[target], amount) for source, target, amount in zip(own.sources, own.targets, own.weights)])
    for node in set(nodes) - {end for some in links for link in some for end in link[:2]}:
        raise InputError(f"agent {node!r} has no link at any time; give it one, or leave it out")
    names = Names(nodes)
    named = [[(names.name(source), names.name(target), amount) for source, target, amount in some] for some in links]
    return Origin(names, keys={"schedule": [{"at": at, "links": some} for (at, _), some in zip(entries, named)]})


def phase_settings(keys: dict[str, Any], names: Names) -> list[tuple[str, Any]]:
    """Takes `leaders` and the keywords of its first phase out of `keys`."""
    leaders = keys.pop("leaders", None)
    first = {key: value for key in PHASE_KEYS if (value := keys.pop(key, None)) is not None}
    if leaders is None:
        return [(f"leaders.0.{key}", to_keys(value, key, names)) for key, value in first.items()]
    if isinstance(leaders, Mapping) and "agents" not in leaders:
        raise InputError(f"leaders: {leaders!r} is no phase; list the agents, and give any inputs of their own as inputs={{agent: value}}")
    if is_collection(leaders) and leaders not in names:
        require_unmasked(leaders)
        leaders = [leaders] if isinstance(leaders, Mapping) else list(leaders)
    if not (isinstance(leaders, list) and any(isinstance(phase, Mapping) for phase in leaders)):
        leaders = [{"agents": leaders, **({} if "path" in first else {"input": 1}), **first}]
    elif first:
        raise InputError(f"{', '.join(first)} is given beside phases; put it into each phase")
    return [("leaders", to_keys(leaders, "leaders", names))]


def prepare(network: Any, keys: dict[str, Any], must_end: bool = False) -> Prepared:
    return Setup(network, keys).prepare(keys, must_end)
