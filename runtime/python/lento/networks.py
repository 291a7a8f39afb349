"""Turns whatever holds a network into the library's."""

import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy

from . import _core
from .errors import InputError, warn_of
from .nodes import Names, Node
from .tables import is_view_of_nodes, masked, require_pandas

USUAL_WEIGHT = "weight"


@dataclass
class Origin:
    """A network in memory, a scenario file, or the keys of a section `network`."""

    names: Names = field(default_factory=Names)
    network: _core.Network | None = None
    file: Path | None = None
    keys: dict[str, Any] = field(default_factory=dict)


def checked_weights(weights: Sequence[Any], ends: Any, remedy: str = "or pass weight=None") -> Any:
    """`ends(index)` gives the two nodes of an edge."""
    array = numpy.asarray(weights) if isinstance(weights, numpy.ndarray) else None
    if array is None or array.dtype.kind not in "biuf":
        array = numpy.array([weight if isinstance(weight, (numbers.Real, numpy.bool_)) else numpy.nan for weight in weights], dtype=float)
    for index in numpy.flatnonzero(~numpy.isfinite(array))[:1]:
        source, target = ends(index)
        raise InputError(f"the edge {source!r} → {target!r} has the weight {weights[index]!r}; give it a finite number, {remedy}")
    return numpy.ascontiguousarray(array, dtype=float)


def indices(values: Any) -> Any:
    return numpy.ascontiguousarray(values, dtype=numpy.int64)


def from_edges(nodes: list[Node], edges: list[tuple[Node, Node]], weights: Any, two_way: bool = False, positions: Any = ()) -> Origin:
    names, index = Names(nodes), {node: number for number, node in enumerate(nodes)}
    sources, targets = (indices([index[edge[end]] for edge in edges]) for end in (0, 1))
    checked = checked_weights(weights, edges.__getitem__)
    return Origin(names, _core.from_links(list(names.node_of), sources, targets, checked, two_way, positions))


def positions_in(graph: Any) -> list[tuple[float, float]]:
    try:
        return [(float(x), float(y)) for _, (x, y) in graph.nodes(data="pos")]
    except (TypeError, ValueError):
        return []


def from_graph(graph: Any, weight: str | None) -> Origin:
    edges = list(graph.edges(data=True))
    if weight not in (None, USUAL_WEIGHT) and edges and not any(weight in data for _, _, data in edges):
        raise InputError(f"no edge has the attribute {weight!r}; the first has {list(edges[0][2])}")
    if 0 < (unweighted := sum(weight not in data for _, _, data in edges)) < len(edges):
        warn_of([f"{unweighted} of the edges have no {weight!r}, and weigh 1"])
    weights = [1 if weight is None else data.get(weight, 1) for _, _, data in edges]
    ends = [(source, target) for source, target, _ in edges]
    return from_edges(list(graph), ends, weights, not graph.is_directed(), positions_in(graph))


def has_ends(header: list[Any], keys: dict[str, Any]) -> bool:
    """Otherwise they may be in the index, as after a groupby."""
    known = _core.known_columns([str(label) for label in header])
    ends = (("source_column", known.source), ("target_column", known.target))
    return header in ([0, 1], [0, 1, 2]) or all(keys[key] in header if key in keys else found is not None for key, found in ends)


def refuse_unnamed_weights(others: Any) -> None:
    for label, values in others.items():
        if values.dtype.kind in "biuf" and values.notna().any() and _core.could_be_weights(str(label)):
            raise InputError(
                f"the column {label!r} holds numbers, but is not known to be the weights; if a greater number is a stronger link, "
                f"name it with weight={label!r}; weight=None lets every link weigh 1"
            )


def as_marked(edges: list[tuple[Node, Node]], weights: Any, others: Any) -> tuple[list[tuple[Node, Node]], Any]:
    """Applies a column `keep`, and adds the reverse that a link lacks if a column such as `directed` calls it two-way."""
    kept, two_way = numpy.ones(len(edges), dtype=bool), numpy.zeros(len(edges), dtype=bool)
    for label, values in others.items():
        if str(label).lower() == "keep":
            if values.dtype.kind not in "biuf" or values.isna().any():
                raise InputError(f"the column {label!r} has a value that is no number; give 1 or 0 for each link")
            kept = values.to_numpy(dtype=float) != 0
        elif _core.two_way_flags(str(label), []) is not None:
            two_way |= numpy.array(_core.two_way_flags(str(label), values.astype(str).where(values.notna(), "").tolist()), dtype=bool)
    rows = numpy.flatnonzero(kept).tolist()
    listed = {edges[row] for row in rows} if two_way.any() else set()
    lacking = [row for row in numpy.flatnonzero(kept & two_way).tolist() if edges[row][::-1] not in listed]
    return [edges[row] for row in rows] + [edges[row][::-1] for row in lacking], weights[rows + lacking]


def from_table(table: Any, weight: str | None, keys: dict[str, Any]) -> Origin:
    has_named_index = table.index.nlevels > 1 or table.index.name is not None
    if has_named_index and not set(table.index.names) & set(table.columns) and not has_ends(list(table.columns), keys):
        table = table.reset_index()
    header = list(table.columns)
    known = _core.known_columns([str(label) for label in header])
    by_place = header == list(range(len(header))) and len(header) in (2, 3)

    def column(given: Any, found: int | None, place: int) -> Any:
        if given is not None and given not in header:
            raise InputError(f"the table has no column {given!r}; it has {header}")
        if given is None and by_place:
            return place if place < len(header) else None
        return given if given is not None or found is None else header[found]

    source = column(keys.pop("source_column", None), known.source, 0)
    target = column(keys.pop("target_column", None), known.target, 1)
    weights = column(keys.pop("weight_column", None if weight == USUAL_WEIGHT else weight), known.weight, 2)
    if source is None or target is None:
        raise InputError(f"the columns {header} do not tell the links' ends; name them with source_column= and target_column=")
    for row in table.index[table[[source, target]].isna().any(axis=1)][:1]:
        raise InputError(f"the link in row {row!r} lacks an end; fill it in, or drop the row")
    others = table.drop(columns=[label for label in (source, target, weights) if label is not None])
    ignores_weights = weight is None or bool(keys.get("ignore_weights"))
    if weights is None and not ignores_weights:
        refuse_unnamed_weights(others)
    edges = list(zip(table[source].tolist(), table[target].tolist()))
    nodes = list(dict.fromkeys(node for edge in edges for node in edge))
    values = numpy.ones(len(edges)) if weights is None or ignores_weights else table[weights].to_numpy()
    return from_edges(nodes, *as_marked(edges, values, others))


def from_matrix(matrix: Any, rows: str | None, labels: Sequence[Node] | None = None) -> Origin:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"{matrix.dtype} of shape {matrix.shape} is no square matrix of real numbers; give links as a graph or a DataFrame")
    nodes = range(matrix.shape[0]) if labels is None else labels
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        row, column, values = entries.row, entries.col, entries.data
    else:
        row, column = numpy.nonzero(matrix)
        values = matrix[row, column]
    remedy = "or if that stands for no link, make it 0 with numpy.nan_to_num(matrix, posinf=0) or table.fillna(0)"
    weights = checked_weights(values, lambda index: (nodes[row[index]], nodes[column[index]]), remedy)
    names = Names(nodes)
    return Origin(names, _core.from_matrix(list(names.node_of), indices(row), indices(column), weights, rows))


def from_labelled_matrix(table: Any, rows: str | None) -> Origin:
    label_of = {str(label): label for label in table.columns}  # read_csv makes numbers only of the rows' labels.
    ordered = table if list(table.columns) == list(table.index) else table[[label_of[str(label)] for label in table.index]]
    is_numeric = all(kind.kind in "biuf" for kind in ordered.dtypes)
    return from_matrix(ordered.to_numpy(dtype=float, na_value=numpy.nan) if is_numeric else ordered.to_numpy(), rows, list(table.index))


def is_network(thing: Any) -> bool:
    """Whether it is one that an entry of a list can hold."""
    return hasattr(thing, "adj") or len(getattr(thing, "shape", ())) == 2 or isinstance(thing, (str, os.PathLike))


def origin_of(network: Any, weight: str | None, keys: dict[str, Any]) -> Origin:
    """Takes those of the `keys` of a section `network` that it has used."""
    require_pandas(network)
    if isinstance(network, (str, os.PathLike)) and _core.is_scenario_file(Path(network)):
        origin = Origin(file=Path(network))
    elif isinstance(network, (str, os.PathLike)):
        origin = Origin(keys={"file": network})
    elif isinstance(network, Mapping) and not hasattr(network, "tocoo"):
        if is_view_of_nodes(network):
            raise InputError(f"a {type(network).__name__} is only a part of a network; give the graph itself")
        if not all(isinstance(key, str) for key in network):
            raise InputError("a dictionary stands for a scenario's section network; for one of neighbors, give networkx.DiGraph(it)")
        origin = Origin(keys=dict(network))
    elif isinstance(network, (int, numpy.integer)):
        return Origin(Names(range(1, int(network) + 1)), keys={"agents": network})
    elif hasattr(network, "is_directed") and hasattr(network, "adj"):
        return from_graph(network, weight)
    elif hasattr(network, "columns") and not is_labelled_matrix(network, keys):
        return from_table(network, weight, keys)
    elif hasattr(network, "columns"):
        origin = from_labelled_matrix(network, keys.pop("rows", None))
    elif hasattr(network, "shape"):
        origin = from_matrix(network if hasattr(network, "tocoo") else numpy.asarray(masked.filled(network, 0)), keys.pop("rows", None))
    else:
        remedy = "its to_networkx()" if hasattr(network, "to_networkx") else "a NetworkX graph, a NumPy or SciPy matrix, a DataFrame or a file"
        raise InputError(f"a {type(network).__name__} is no network that is read; give {remedy}")
    if weight is None:
        keys["ignore_weights"] = True
    elif weight != USUAL_WEIGHT:
        keys["weight_column"] = weight
    return origin


def is_labelled_matrix(table: Any, keys: dict[str, Any]) -> bool:
    """Takes `format` out of `keys`."""
    form = keys.pop("format", None)
    if form not in (None, "edges", "matrix"):
        raise InputError(f"format={form!r} does not apply to a DataFrame; give 'edges' or 'matrix'")
    is_square = table.shape[0] == table.shape[1] and sorted(map(str, table.columns)) == sorted(map(str, table.index))
    if form == "matrix" and not is_square:
        raise InputError("a matrix needs the same labels for its rows and columns")
    if form == "edges" or "source_column" in keys or not is_square:
        return False
    if form is None and "rows" not in keys and list(table.columns) in ([0, 1], [0, 1, 2]) and numpy.diagonal(table)[:2].any():
        raise InputError(f"these {len(table)} rows could be a matrix or links; say which with format='matrix' or format='edges'")
    return True
