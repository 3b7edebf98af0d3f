"""Finds the names in a caller's table, and takes the parameters' values by them."""

import numbers
from typing import Any

import numpy as np

from ._errors import InputError
from ._numbers import Complexes, doubles, rows
from ._symbolic import is_symbolic


def _labels(values: Any) -> list[Any]:
    """Knows mappings, structured arrays, and the frames of pandas, Polars and Arrow."""
    keys = getattr(getattr(values, "dtype", None), "names", None) or getattr(values, "column_names", None)
    if keys is None:
        keys = values.keys() if hasattr(values, "keys") else getattr(values, "columns", ())
    return list(keys)


def _has_names(kind: type) -> bool:
    return hasattr(kind, "keys") or hasattr(kind, "_asdict") or issubclass(kind, np.void)


def named_columns(values: Any) -> dict[str, Any]:
    """It also takes a list of rows whose entries have names. A label that is no string or symbol is no name."""
    if hasattr(values, "_asdict"):
        values = values._asdict()
    elif hasattr(getattr(values, "dtype", None), "to_schema"):
        # This is a series of Polars' structs.
        values = values.struct.unnest()
    elif isinstance(values, list | tuple) and any(map(_has_names, set(map(type, values)))):
        records = [named_columns(row) for row in values]
        if any(record.keys() != records[0].keys() for record in records):
            raise InputError("the rows differ in their names")
        return {name: [record[name] for record in records] for name in records[0]}
    keys = [
        key
        for key in _labels(values)
        if isinstance(key, str) or (is_symbolic(key) and not isinstance(key, numbers.Number))
    ]
    if len(set(map(str, keys))) < len(keys):
        raise InputError("two columns have the same name")
    return {str(key): values[key] for key in keys}


def _check_one_index(columns: list[Any]) -> None:
    indexes = [column.index for column in columns if hasattr(getattr(column, "index", None), "equals")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("the series differ in their indexes; align them first, as a data frame does")


def instances_of(values: Any, names: list[str], title: str = "values", kind: str = "parameter") -> Complexes:
    """Gives a row for each instance or point, and a column for each name."""
    # The labels of a lone parameter's series name its rows.
    is_column = len(names) == 1 and getattr(values, "ndim", 0) == 1 and hasattr(values, "keys")
    named = {} if is_column and names[0] not in map(str, _labels(values)) else named_columns(values)
    if not named:
        return rows(values, title, len(names), f"the {kind}s {' '.join(names)}", may_be_complex=True)
    if absent := [name for name in names if name not in named]:
        raise InputError(f"there are no values for {' '.join(absent)}, only for {' '.join(named)}")
    _check_one_index([named[name] for name in names])
    columns = [doubles(named[name], f"{title}[{name!r}]", may_be_complex=True) for name in names]
    shapes = {column.shape for column in columns} - {()}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        found = ", ".join(f"{name} has {column.shape}" for name, column in zip(names, columns, strict=True))
        raise InputError(f"each {kind} needs one number, or a vector as long as the others, but {found}")
    return np.column_stack(np.broadcast_arrays(*columns))
