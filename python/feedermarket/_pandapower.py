"""A pandapower net is a dict of pandas tables, so it can be written in pandapower's JSON without pandapower."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value if isinstance(value, bool | int | float | str) else str(value)


def _table(table: pd.DataFrame) -> dict[str, Any]:
    content = {
        "columns": [str(column) for column in table.columns],
        "index": [_cell(index) for index in table.index],
        "data": [[_cell(value) for value in row] for row in table.itertuples(index=False)],
    }
    return {
        "_module": "pandas.core.frame",
        "_class": "DataFrame",
        "_object": json.dumps(content),
        "orient": "split",
        "dtype": {str(column): str(kind) for column, kind in table.dtypes.items()},
    }


def to_json(net: Any) -> str:
    if not isinstance(net, Mapping) or not isinstance(net.get("bus"), pd.DataFrame):
        raise InputError(f"a {type(net).__name__} is not a pandapower net: it has no table of buses")
    members = {
        key: _table(value) if isinstance(value, pd.DataFrame) else _cell(value)
        for key, value in net.items()
        if not key.startswith(("_", "res_")) and (isinstance(value, pd.DataFrame) or np.isscalar(value))
    }
    return json.dumps({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": members})
