"""Clears day-ahead retail electricity markets on distribution feeders.

import feedermarket as fm
result = fm.clear(fm.example())
result.dlmp  # a row for each period, a column for each bus
"""

from ._core import version as __version__
from ._study import Study, study
from .analysis import Comparison, MarketPower
from .case import (
    Capacitor,
    Case,
    FlexibleLoad,
    LineSchedule,
    Load,
    MarketRules,
    MisdpSettings,
    ObjectiveTerms,
    Retailer,
    Storage,
    Substation,
    example,
    example_names,
    load_case,
    write_example,
)
from .errors import Error, InfeasibleError, InputError, MarketWarning, SolveError, WriteError
from .market import AuditReport, Fault, Progress, audit, clear, clear_many, compare, flow, power, verify
from .network import Network
from .result import FlowResult, Result, read_result

__all__ = [
    "AuditReport",
    "Capacitor",
    "Case",
    "Comparison",
    "Error",
    "Fault",
    "FlexibleLoad",
    "FlowResult",
    "InfeasibleError",
    "InputError",
    "LineSchedule",
    "Load",
    "MarketPower",
    "MarketRules",
    "MarketWarning",
    "MisdpSettings",
    "Network",
    "ObjectiveTerms",
    "Progress",
    "Result",
    "Retailer",
    "SolveError",
    "Storage",
    "Study",
    "Substation",
    "WriteError",
    "__version__",
    "audit",
    "clear",
    "clear_many",
    "compare",
    "example",
    "example_names",
    "flow",
    "load_case",
    "power",
    "read_result",
    "study",
    "verify",
    "write_example",
]
