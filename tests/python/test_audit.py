"""A result's own case, the audit that stands on it, and folders that hold files of the user's."""

import json
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import pytest

import feedermarket as fm

Cli: TypeAlias = Callable[..., subprocess.CompletedProcess[str]]
LOWEST = ("--bids", "lowest")


def contents(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def outcome(folder: Path) -> dict[str, Any]:
    result: dict[str, Any] = json.loads((folder / "result.json").read_text())
    return result | {"run": None, "inputs": None}


def test_a_folder_is_audited_and_repeated_without_its_inputs(cli: Cli, case_file: Path, tmp_path: Path) -> None:
    cli("clear", case_file, "--set", "load.scale*=0.9", "--out", "first")
    shutil.rmtree(case_file.parent)
    said = cli("verify", "first").stdout
    assert "Checked:" in said
    assert "That case.json holds the true" in said.partition("Taken on trust:")[2]
    assert "run again" in cli("verify", "first", "--rerun").stdout
    cli("verify", "first/case.json", "first")
    cli("clear", "first/case.json", "--out", "again")
    assert outcome(tmp_path / "again") == outcome(tmp_path / "first")
    cli("clear", "first/case.json", *LOWEST, "--set", "load.scale*=0.5", "--out", "half")
    cli("verify", "first/case.json", "half")
    assert "load_scale" in cli("verify", "half/case.json", "first", status=1).stdout
    (tmp_path / "again/case.json").unlink()
    assert "name its case too" in cli("verify", "again", status=2).stderr


def test_tomorrows_row_does_not_fail_yesterdays_audit(cli: Cli, case_file: Path) -> None:
    cli("clear", case_file, *LOWEST, "--out", "out")
    series = case_file.parent / "day.csv"
    rows = series.read_text().splitlines()
    series.write_text("\n".join([*rows, rows[1].replace("2025-06-18", "2025-06-19")]) + "\n")
    cli("verify", case_file, "out")


def test_a_case_changed_in_python_is_saved_and_audited(cli: Cli, tmp_path: Path) -> None:
    case = fm.example()
    case.retailer("WG1").capacity_mw *= 2
    case.market.uplift_max = float("inf")
    case.write(tmp_path / "day.json")
    result = fm.clear(case)
    result.write(tmp_path / "out", report=False)
    cli("verify", "day.json", "out")
    assert fm.load_case(tmp_path / "out/case.json").market.uplift_max == float("inf")
    assert fm.audit(result).faults == fm.audit(tmp_path / "out", rerun=True).faults == []
    assert "capacity_mw" in fm.audit(fm.read_result(tmp_path / "out"), fm.example()).faults[0].message
    assert fm.flow(case).loss_mw == fm.flow(tmp_path / "day.json").loss_mw


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(("clear", name) for name in ("result.json", "case.json", "report.html", "bids.csv")),
        ("flow", "flow.json"),
        ("compare", "compare.json"),
        ("study", "study.json"),
    ],
)
def test_a_users_own_file_is_never_replaced(cli: Cli, case_file: Path, tmp_path: Path, command: str, name: str) -> None:
    out = tmp_path / "out"
    out.mkdir()
    (out / name).write_text('{"format": 1, "name": "mine"}')
    assert name in cli(command, case_file, "--out", out, status=2).stderr
    (out / name).unlink()
    cli(command, case_file, "--out", out)
    cli(command, case_file, "--out", out)
    (out / name).write_text("mine again")
    assert name in cli(command, case_file, "--out", out, status=2).stderr
    assert (out / name).read_text() == "mine again"


def test_an_export_replaces_only_an_export(cli: Cli, case_file: Path, tmp_path: Path) -> None:
    for _ in range(2):
        cli("export", case_file, "--model", "undirected", "--out", "day.cbf")
    (tmp_path / "mine.cbf").write_text("VER\n3\n")
    assert "would replace mine.cbf" in cli("export", case_file, "--out", "mine.cbf", status=2).stderr


@pytest.mark.parametrize("keep_list", [True, False])
def test_a_folder_of_the_first_release_is_written_over(cli: Cli, root: Path, tmp_path: Path, keep_list: bool) -> None:
    shutil.copytree(root / "tests/api/format1_folder", tmp_path / "old")
    out = tmp_path / "old/result"
    if not keep_list:
        (out / ".result.json.files").unlink()
    totals = (out / "totals.csv").read_text()
    (out / "totals.csv").write_text("my,own\n")
    assert "would replace totals.csv," in cli("clear", "old/case.toml", "--out", out, status=2).stderr
    (out / "totals.csv").write_text(totals)
    cli("clear", "old/case.toml", "--out", out)
    cli("verify", out)


def test_a_result_is_written_beside_the_saved_case_that_it_read(cli: Cli, case_file: Path, tmp_path: Path) -> None:
    mine = tmp_path / "out/case.json"
    fm.load_case(case_file).write(mine)
    mine.write_text(json.dumps(json.loads(mine.read_text()), indent=1))
    before = contents(mine.parent)
    for _ in range(2):
        cli("clear", mine, *LOWEST, "--out", "out")
    cli("verify", "out")
    assert "choose another --out" in cli("clear", mine, "--set", "load.scale=0.5", "--out", "out", status=2).stderr
    assert "case.json" in cli("clear", case_file, "--set", "load.scale=0.5", "--out", "out", status=2).stderr
    assert before.items() <= contents(mine.parent).items()


DAEMON = """
import threading, time
import feedermarket as fm

case = fm.example()
for name, need in ("VG1", 100), ("VG3", 80), ("WG1", 350):
    case.retailer(name).min_revenue = need
started = threading.Event()

def work():
    while True:
        {call}
        started.set()

threading.Thread(target=work, daemon=True).start()
started.wait()
"""


@pytest.mark.parametrize(
    "call",
    [
        "fm.clear(case, gap=0, effort=1e6, on_progress=lambda _: started.set())",
        "fm.clear(case, gap=0, on_progress=lambda _: started.set() or [time.sleep(1e-3) for _ in range(10**6)])",
        "fm.audit(fm.clear(case, bids='lowest'))",
    ],
)
def test_python_exits_while_a_daemon_thread_is_in_the_engine(call: str) -> None:
    done = subprocess.run([sys.executable, "-c", DAEMON.format(call=call)], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
