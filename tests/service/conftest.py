from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from running import Market, write_case


@pytest.fixture
def start() -> Iterator[Callable[..., Market]]:
    """Starts markets, and ends them with the test."""
    started: list[Market] = []

    def start_one(*words: Any, **options: Any) -> Market:
        started.append(Market(*words, **options))
        return started[-1]

    yield start_one
    for market in started:
        market.kill()


@pytest.fixture
def market(start: Callable[..., Market], tmp_path: Path) -> Market:
    return start(tmp_path / "market", "--case", write_case(tmp_path))
