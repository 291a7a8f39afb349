"""Reads a DataFrame or a Series of points or places by its labels, as the library reads a file."""

from collections.abc import ItemsView, Mapping, Sequence
from typing import Any

import numpy

from . import _core
from .errors import InputError, warn_of
from .nodes import Array, Node

masked: Any = numpy.ma  # Debian's NumPy has no types for it.


def require_unmasked(value: object) -> None:
    if masked.isMaskedArray(value) and masked.is_masked(value):
        raise InputError("a masked value is no number; say what it stands for, with array.filled(value)")


def dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else value


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and not hasattr(value, "columns")


def floats_of(value: Any) -> Array:
    require_unmasked(value)
    require_pandas(value)
    ordered = [in_axis_order(row) for row in value] if isinstance(value, (list, tuple)) else in_axis_order(dense(value))
    try:
        return numpy.asarray(ordered, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{value!r:.100} is no array of numbers; give a list or an array") from error


def require_pandas(value: object) -> None:
    if hasattr(value, "columns") and not hasattr(value, "iloc"):
        raise InputError(f"a table of {type(value).__module__.partition('.')[0]} is not read; give one of pandas, as with table.to_pandas()")


class Columns:
    def __init__(self, table: Any) -> None:
        self.table = table
        self.names = [str(label) for label in table.columns]
        self.known = _core.known_columns(self.names)
        self.axes = _core.axis_columns(self.names)

    def measures(self, column: int) -> Any:
        """In seconds, meters or degrees."""
        values = self.table.iloc[:, column]
        if values.dtype.kind == "m":
            return values.dt.total_seconds().to_numpy()
        if values.dtype.kind not in "biuf":
            raise InputError(f"the column {self.names[column]!r} holds {values.dtype}; give it numbers")
        numbers = numpy.ascontiguousarray(values.to_numpy(dtype=float, na_value=numpy.nan))
        return numbers * _core.factor_of_column(self.names[column], numbers[numpy.isfinite(numbers)])

    def vectors(self, axes: list[int], *also_used: int | None) -> Any:
        if unused := [name for column, name in enumerate(self.names) if column not in (*axes, *also_used)]:
            warn_of([f"columns that are not used: {unused}"])
        return numpy.column_stack([self.measures(column) for column in axes])


def in_axis_order(value: Any) -> Any:
    """The numbers of a Series, or the rows of a table, in the order of their labels. Anything else stays as it is.

    Labels that name no axes, such as those of a plant's states, have no order but the one that they stand in.
    """
    if not hasattr(value, "iloc"):
        return value
    if is_series(value):
        if has_timed_index(value) or value.index.dtype.kind in "mM":
            raise InputError("a Series over time is no vector; give it as path=")
        return in_axis_order(value.to_frame().T.infer_objects())[0]
    if is_numbered(value):
        return (value.sort_index(axis=1) if set(value.columns) == set(range(value.shape[1])) else value).to_numpy()
    columns = Columns(value)
    if not columns.axes:
        return value.to_numpy()
    known = columns.known
    others = [column for column in range(value.shape[1]) if column not in (*columns.axes, known.agent, known.time)]
    order = [*columns.axes, *others]
    if others not in ([], [known.turn]) and order != sorted(order):
        raise InputError(f"the labels {columns.names} do not tell the order of the axes; keep only x, y and z, or give .to_numpy()")
    return numpy.column_stack([*map(columns.measures, columns.axes), *(value.iloc[:, column] for column in others)])


def is_view_of_nodes(value: object) -> bool:
    """Such as graph.nodes or graph[node], which map nodes to their attributes."""
    return type(value).__module__.startswith("networkx") and isinstance(value, Mapping)


def is_view_of_pairs(value: object) -> bool:
    """Such as graph.degree, graph.nodes(data="pos") or dictionary.items()."""
    kind = type(value)
    return isinstance(value, ItemsView) or (kind.__module__.startswith("networkx") and kind.__name__.endswith(("DegreeView", "DataView")))


def is_labelled(value: object) -> bool:
    """A dictionary, a view of one, a Series or a DataFrame."""
    return hasattr(value, "items") or is_view_of_pairs(value)


def agents_in_index(table: Any, nodes: Sequence[Node]) -> list[Node]:
    """An index that only counts the rows, and so names no agents, leaves them in their order."""
    labels = list(table.index)
    only_counts = type(table.index).__name__ == "RangeIndex" and labels == list(range(len(nodes)))
    return list(nodes) if only_counts and not set(map(str, labels)) <= set(map(str, nodes)) else labels


def rows_of(value: Any, nodes: Sequence[Node]) -> list[tuple[Node, Any]]:
    """Each agent with its value, from what `is_labelled`."""
    if is_view_of_pairs(value):
        return list(value)
    if not hasattr(value, "columns"):
        return list(zip(agents_in_index(value, nodes), value)) if hasattr(value, "iloc") else list(value.items())
    columns = Columns(value)
    agent = columns.known.agent
    agents = agents_in_index(value, nodes) if agent is None else list(value.iloc[:, agent])
    if len(set(agents)) < len(agents):
        raise InputError(f"agent {next(one for one in agents if agents.count(one) > 1)!r} has several rows; keep one")
    others = [one for one in range(len(columns.names)) if one != agent and one not in columns.axes]
    if not columns.axes and len(others) > 1 and not is_numbered(value.iloc[:, others]):
        raise InputError(f"the columns {columns.names} do not tell the axes; call them x, y and z, or x0, x1 and so on")
    for column in others if columns.axes and agent is None and value.index.name is None else []:
        if set(map(str, value.iloc[:, column])) == set(map(str, nodes)):
            raise InputError(f"the column {columns.names[column]!r} holds the agents' names, but is not called so; call it agent, or drop it")
    return list(zip(agents, columns.vectors(columns.axes or others, agent)))


def is_numbered(table: Any) -> bool:
    return not any(isinstance(label, str) for label in table.columns)


def places_of(table: Any) -> list[Any]:
    """Points without times."""
    if is_numbered(table):
        return list(in_axis_order(table))
    columns = Columns(table)
    if not columns.axes:
        raise InputError(f"points: the columns {columns.names} do not tell the axes; call them x and y")
    return list(columns.vectors(columns.axes))


def has_timed_index(table: Any) -> bool:
    return table.index.name is not None and _core.known_columns([str(table.index.name)]).time is not None


def points_of(table: Any) -> list[Any]:
    """A path. Columns that are only numbered are the time and then the axes, unless the index is called time."""
    has_time_column = _core.known_columns(list(map(str, table.columns))).time is not None
    if not has_timed_index(table) and table.index.dtype.kind in "fmM" and not has_time_column:
        raise InputError("path: the index may hold the times; say so with rename_axis('time'), or drop it with reset_index(drop=True)")
    if is_numbered(table) and not has_timed_index(table):
        return list(table.to_numpy())
    if is_numbered(table):
        table = table.set_axis([f"x{axis}" for axis in range(table.shape[1])], axis=1)
    columns = Columns(table if has_time_column or not has_timed_index(table) else table.reset_index())
    time, turn = columns.known.time, columns.known.turn
    if time is None or not columns.axes:
        raise InputError(f"path: the columns {columns.names} do not tell the time and the axes; call them time, x and y")
    points = [{"at": at, "input": place} for at, place in zip(columns.measures(time), columns.vectors(columns.axes, time, turn))]
    turns = numpy.empty(0) if turn is None else columns.measures(turn)
    rows = numpy.flatnonzero(~numpy.isnan(turns))
    for row, degrees in zip(rows, _core.unwrapped_turns(turns[rows].tolist())):
        points[row]["turn"] = degrees
    return points
