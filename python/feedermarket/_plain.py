"""Between users' values and the plain data that the engine takes and returns."""

import dataclasses
import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Plain: TypeAlias = dict[str, Any]
FilePath: TypeAlias = str | PathLike[str]
Values: TypeAlias = ArrayLike
"""One number for all periods, or one for each: a list, an array or a pandas Series."""

_MOST_DAYS_KEPT = 16
_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)?")


_fields_of_class = cache(dataclasses.fields)


def fields(record: Any) -> tuple[dataclasses.Field[Any], ...]:
    """As ``dataclasses.fields``, which would work them out again for each of a case's many records."""
    return _fields_of_class(record if isinstance(record, type) else type(record))


def bus_id(value: object) -> str:
    """Bus ids are text, though tables often hold them as whole numbers."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def label(period: object) -> str:
    return period.isoformat(timespec="minutes") if isinstance(period, pd.Timestamp) else str(period)


def time_index(labels: Sequence[str]) -> pd.Index:
    """Time stamps where the labels are such: in UTC on a day whose clock changes. Otherwise the labels.
    It is shared, so a user must be given a copy."""
    return _time_index(tuple(labels))


@lru_cache(maxsize=_MOST_DAYS_KEPT)
def minutes_between(labels: tuple[str, ...]) -> NDArray[np.float64]:
    """From each time stamp to the next. The array is shared, so it must not be changed."""
    return np.asarray(np.diff(_time_index(labels)) / pd.Timedelta(minutes=1), dtype=np.float64)


@lru_cache(maxsize=_MOST_DAYS_KEPT)
def _time_index(labels: tuple[str, ...]) -> pd.Index:
    stamps = [_STAMP.fullmatch(text) for text in labels]
    offsets = {stamp[2] for stamp in stamps if stamp}
    if not stamps or not all(stamps) or (None in offsets and len(offsets) > 1):
        return pd.Index(list(labels), name="time")
    return pd.to_datetime(list(labels), format="ISO8601", utc=len(offsets) > 1).rename("time")


def _on_periods(series: pd.Series, labels: Sequence[str], place: str) -> pd.Series:
    """A Series with time stamps or the periods' labels is joined by them, never by row."""
    if isinstance(series.index, pd.DatetimeIndex):
        times = time_index(labels)
        if not isinstance(times, pd.DatetimeIndex):
            raise InputError(f"{place} has time stamps, but the case's periods have none; pass its .to_numpy()")
        if (times.tz is None) != (series.index.tz is None):
            raise InputError(f"{place} and the case's periods must both have a time zone, or neither")
    elif series.index.isin(labels).any():
        times = pd.Index(labels)
    else:
        return series
    if series.index.has_duplicates:
        raise InputError(f"{place} has two values for {label(series.index[series.index.duplicated()][0])}; keep one")
    rows = series.index.get_indexer(times)
    if (rows < 0).any():
        raise InputError(f"{place} has no value for {labels[int(np.argmax(rows < 0))]}; add one")
    if isinstance(times, pd.DatetimeIndex):
        within = (series.index >= times.min()) & (series.index <= times.max())
        if within.sum() > len(times):
            raise InputError(f"{place} has values between the case's periods; resample it to their length")
    return series.iloc[rows]


def numbers(values: object, labels: Sequence[str], place: str) -> NDArray[np.float64]:
    if isinstance(values, pd.Series):
        values = _on_periods(values, labels, place)
    try:
        array = np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{place} must be a number, or one for each period: {error}") from None
    if array.ndim > 1:
        raise InputError(f"{place} has the shape {array.shape}; give a number, or one for each period")
    return array


def check_columns(columns: Iterable[object], known: Sequence[str], needed: Sequence[str], place: str) -> None:
    names = [str(column) for column in columns]
    for name in names:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1)
            remedy = f"did you mean {nearest[0]}?" if nearest else f"the columns are {', '.join(known)}"
            raise InputError(f"{place}: unknown column {name}; {remedy}")
    if missing := [name for name in needed if name not in names]:
        raise InputError(f"{place}: there is no column {', '.join(missing)}; add it")


def _is_filled(cell: Any) -> bool:
    if type(cell) in (float, str, bool):  # Nearly every cell, and NumPy's question takes long.
        return bool(cell == cell)
    return np.ndim(cell) > 0 or not pd.isna(cell)


def filled_rows(table: pd.DataFrame) -> list[Plain]:
    """Each row without its empty cells, which then take their defaults."""
    return [{key: cell for key, cell in row.items() if _is_filled(cell)} for row in table.to_dict("records")]


def table_of(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame([[row[column] for column in columns] for row in rows], columns=list(columns))


def by_period(rows: Sequence[Mapping[str, Any]], key: str, times: pd.Index, columns: pd.Index) -> pd.DataFrame:
    """A row for each period, and a column for each of `rows`. An empty series gives NaN."""
    blank = np.full(len(times), np.nan)
    series = [row[key] if len(row[key]) else blank for row in rows]
    values = np.array(series, dtype=np.float64).reshape(len(rows), len(times))
    return pd.DataFrame(values.T, index=times, columns=columns)


def tidy(rows: Sequence[Mapping[str, Any]], keys: Sequence[str], times: pd.Index, names: pd.Index) -> pd.DataFrame:
    """A row for each period and each of `rows`, and a column for each key."""
    repeated = names[np.tile(np.arange(len(names)), len(times))]
    levels = [times.repeat(len(names)), *(repeated.get_level_values(k) for k in range(names.nlevels))]
    columns = {key: by_period(rows, key, times, names).to_numpy().ravel() for key in keys}
    return pd.DataFrame(columns, index=pd.MultiIndex.from_arrays(levels))
