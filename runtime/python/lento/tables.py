"""Reads a DataFrame of points or places by the names of its columns, as the library reads a file."""

from typing import Any

import numpy

from . import _core
from .errors import InputError, warn_of
from .nodes import Node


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
        return values.to_numpy(dtype=float, na_value=numpy.nan) * self.known.units[column]

    def vectors(self, axes: list[int], *also_used: int | None) -> Any:
        if unused := [name for column, name in enumerate(self.names) if column not in (*axes, *also_used)]:
            warn_of([f"columns that are not used: {unused}"])
        return numpy.column_stack([self.measures(column) for column in axes])


def is_labelled(value: object) -> bool:
    """A dictionary, a Series or a DataFrame."""
    return hasattr(value, "items")


def rows_of(value: Any) -> list[tuple[Node, Any]]:
    """Each agent with its value, from what `is_labelled`."""
    if not hasattr(value, "columns"):
        return list(value.items())
    columns = Columns(value)
    agent = columns.known.agent
    agents = list(value.index if agent is None else value.iloc[:, agent])
    if len(set(agents)) < len(agents):
        raise InputError(f"agent {next(one for one in agents if agents.count(one) > 1)!r} has several rows; keep one")
    return list(zip(agents, columns.vectors(columns.axes or [one for one in range(len(columns.names)) if one != agent], agent)))


def points_of(table: Any) -> list[Any]:
    """A path. Columns that are only numbered are the time and then the axes."""
    if not any(isinstance(label, str) for label in table.columns):
        return list(table.to_numpy())
    columns = Columns(table if table.index.name is None else table.reset_index())
    time, turn = columns.known.time, columns.known.turn
    if time is None or not columns.axes:
        raise InputError(f"path: the columns {columns.names} do not tell the time and the axes; call them time, x and y")
    points = [{"at": at, "input": place} for at, place in zip(columns.measures(time), columns.vectors(columns.axes, time, turn))]
    for point, degrees in zip(points, [] if turn is None else columns.measures(turn)):
        if not numpy.isnan(degrees):
            point["turn"] = degrees
    return points
