"""What every kind of result has in common."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._plain import time_index


class Outcome(ABC):
    """Holds the engine's plain data, so it pickles. Each table is made afresh, and is the caller's to change."""

    def __init__(self, plain: Mapping[str, Any]) -> None:
        self._plain = plain

    @abstractmethod
    def summary(self) -> str:
        """The text that the command line prints."""

    @property
    def warnings(self) -> list[str]:
        """What the command line would warn of."""
        return list(self._plain["warnings"])

    def __repr__(self) -> str:
        return self.summary().rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"


class DayOutcome(Outcome):
    """An outcome over the periods of one day."""

    @property
    def name(self) -> str:
        return str(self._plain["name"])

    @property
    def currency(self) -> str:
        return str(self._plain["currency"])

    @property
    def step_minutes(self) -> float:
        return float(self._plain["step_minutes"])

    @property
    def periods(self) -> pd.Index:
        """Time stamps where the case has them (in UTC on a day whose clock changes), and otherwise labels."""
        return time_index(self._plain["periods"]).copy(deep=True)

    def _numbers(self, key: str) -> pd.Series:
        members: dict[str, Any] = self._plain[key]
        return pd.Series({name: value for name, value in members.items() if value is not None}, name=key)
