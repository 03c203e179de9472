"""Values that stay in the engine, so that they are converted once, or only as far as they are read."""

import pickle
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from . import _core
from ._plain import Plain, fields

_MOST_NETWORKS_KEPT = 4
_ANetwork = TypeVar("_ANetwork")


def _cells(values: Any) -> object:
    array = np.asarray(values)
    return array.tolist() if array.dtype.hasobject else (array.dtype.char, array.dtype.byteorder, array.tobytes())


def _table_contents(table: pd.DataFrame) -> object:
    # Every public way to a table's cells takes as long as a small day's clearing.
    blocks = [(block.mgr_locs.as_array.tobytes(), _cells(block.values)) for block in table._mgr.blocks]
    return _cells(table.index.values), _cells(table.columns.values), blocks


def _contents(record: Any) -> Hashable:
    """Equal for two dataclasses only if every cell of theirs is, in value and in type."""
    values = [getattr(record, member.name) for member in fields(record)]
    # A circuit never changes, so its identity stands for it.
    circuits = [value for value in values if isinstance(value, _core.Circuit)]
    rest = [value for value in values if not isinstance(value, _core.Circuit)]
    cells = [_table_contents(value) if isinstance(value, pd.DataFrame) else value for value in rest]
    return pickle.dumps(cells), *circuits


def kept_in_engine(to_plain: Callable[[_ANetwork], Plain]) -> Callable[[_ANetwork], Plain]:
    """Converts a network only if none of the last few had the same contents. What it returns is for ``_core`` alone."""
    kept: dict[Hashable, Plain] = {}

    @wraps(to_plain)
    def to_kept(network: _ANetwork) -> Plain:
        try:
            contents = _contents(network)
        except (AttributeError, TypeError, pickle.PicklingError):  # Odd cells, or a pandas with other insides.
            return to_plain(network)
        plain = kept.get(contents)
        if plain is None:
            plain = _core.keep_network(to_plain(network))
            if len(kept) >= _MOST_NETWORKS_KEPT:
                kept.clear()
            kept[contents] = plain
        return dict(plain)

    return to_kept


class KeptResult(Mapping[str, Any]):
    """A result's plain data. Each member is converted when it is first read."""

    def __init__(self, kept: Plain) -> None:
        self.opened = kept

    def __getitem__(self, name: str) -> Any:
        if name not in self.opened:
            self.opened[name] = _core.result_member(self.opened, name)
        return self.opened[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_core.result_members)

    def __len__(self) -> int:
        return len(_core.result_members)

    def __reduce__(self) -> tuple[type, tuple[Plain]]:
        return dict, (dict(self),)
