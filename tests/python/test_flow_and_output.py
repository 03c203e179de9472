"""What `flow` does with overrides and warnings, and what any command does when it cannot print."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import pytest

Cli: TypeAlias = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture
def network(tmp_path: Path) -> Path:
    """One line of 0.01 pu. Bus 3 is cut off, which earns a warning."""
    folder = tmp_path / 'my "net"'
    folder.mkdir()
    (folder / "buses.csv").write_text("bus,kv,substation,p_mw\n1,10,yes,0\n2,10,no,1\n3,10,no,0\n")
    (folder / "lines.csv").write_text("from,to,r_ohm,x_ohm\n1,2,1,0\n")
    return folder


@pytest.mark.parametrize("of_case", [False, True])
def test_flow_takes_overrides(cli: Cli, network: Path, tmp_path: Path, of_case: bool) -> None:
    (tmp_path / "case.toml").write_text(f"network.file = '{network.name}'\nsubstation.price = 1\n")
    done = cli("flow", "case.toml" if of_case else network, "--set", "substation.v_pu=1.01", "--out", "out")
    voltages = [bus["v_pu"] for bus in json.loads((tmp_path / "out/flow.json").read_text())["buses"]]
    assert voltages == pytest.approx([1.01, 1.0])
    assert done.stderr.count("warning") == 1


def test_flow_takes_a_results_own_case(cli: Cli, case_file: Path) -> None:
    cli("clear", case_file, "--bids", "lowest", "--out", "out")
    raised = ["--set", "substation.v_pu=1.03"]
    assert cli("flow", "out/case.json", *raised).stdout == cli("flow", case_file, *raised).stdout


def test_flow_says_which_overrides_it_cannot_use(cli: Cli, network: Path) -> None:
    assert "load.scale=2 does not change the power flow" in cli("flow", network, "--set", "load.scale=2").stderr
    assert "v_pu" in cli("flow", network, "--set", "substation.v_p=1", status=2).stderr


def test_flow_warns_before_it_fails(cli: Cli, network: Path) -> None:
    (network / "lines.csv").write_text("from,to,r_ohm,x_ohm\n1,2,90,0\n")
    warning, error = cli("flow", network, status=3).stderr.splitlines()
    assert warning.startswith("warning:")
    assert "3" in warning
    assert "voltage collapse" in error


@pytest.mark.parametrize("words", [["--version"], ["--help"], ["clear", "demo/case.toml", "--bids", "lowest"]])
def test_a_failed_write_to_stdout_is_an_error(binary: Path, case_file: Path, words: list[str]) -> None:
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([binary, *words], cwd=case_file.parents[1], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert b"error: stdout cannot be written" in done.stderr
