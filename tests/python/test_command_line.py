import csv
import json
import os
import pty
import resource
import signal
import subprocess

import pytest

import feedermarket as fm

LOWEST = ("--bids", "lowest")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_help_and_version(cli):
    assert cli("--version").stdout == f"feedermarket {fm.__version__}\n"
    for command in "example", "flow", "clear", "verify":
        assert f"  {command} " in cli("--help").stdout
        assert f"  feedermarket {command} " in cli(command, "--help").stdout
    assert '"claer" is not a command' in cli("claer", "case.toml", status=2).stderr
    assert "To start:" in cli(status=2).stderr


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["--gap", "tight"], '--gap: "tight" is not a number'),
        (["--gap", "-1"], "gap is -1"),
        (["--threads", "1.5"], "not a whole number"),
        (["--method", "misdp", "--threads", "-1"], "threads is -1"),
        (["--bids", "lowst"], "not interval, lowest or highest"),
        (["--method", "guess"], "search,misdp"),
        (["--no-such-flag"], "feedermarket clear --help"),
        (["--set", "objective.carbon_prize=1"], "carbon_price"),
        (["--out", "demo/case.toml"], "is not a folder"),
    ],
)
def test_bad_options_exit_2(cli, case_file, words, says):
    done = cli("clear", case_file, *words, status=2)
    assert says in done.stderr
    assert done.stdout == ""


def test_flow_gives_baran_and_wus_loss(cli, case_file, tmp_path):
    assert "0.202677" in cli("flow", case_file, "--out", "out").stdout
    flow = json.loads((tmp_path / "out/flow.json").read_text())
    assert min(bus["v_pu"] for bus in flow["buses"]) == pytest.approx(0.91309, abs=1e-5)


def test_tables_hold_the_numbers_of_result_json(cli, case_file, tmp_path):
    cli("clear", case_file, *LOWEST, "--out", "out")
    result = json.loads((tmp_path / "out/result.json").read_text())
    for table, rows, key in ("bus", "buses", "dlmp"), ("line", "lines", "loss_mw"), ("retailer", "retailers", "p_mw"):
        with open(tmp_path / f"out/{table}_periods.csv") as file:
            written = [(row["time"], float(row[key])) for row in csv.DictReader(file)]
        assert written == [(time, row[key][t]) for t, time in enumerate(result["periods"]) for row in result[rows]]


def test_published_bids_clear_to_the_same_prices(cli, case_file, tmp_path):
    case_file.write_text(case_file.read_text().replace('"WG1"', '"=WG, 1"'))
    cli("clear", case_file, "--out", "first")
    assert '"\'=WG, 1"' in (tmp_path / "first/bids.csv").read_text()
    cli("clear", case_file, "--bids", "first/bids.csv", "--out", "again")
    first, again = (fm.read_result(tmp_path / name) for name in ("first", "again"))
    assert again.dlmp.to_numpy() == pytest.approx(first.dlmp.to_numpy(), abs=1e-6)
    recorded = json.loads((tmp_path / "again/result.json").read_text())["inputs"]["files"]
    assert recorded[-1]["path"] == "../first/bids.csv"
    cli("verify", case_file, "again")


def test_an_earlier_result_survives_every_failure(cli, case_file, tmp_path):
    clear = ("clear", case_file, *LOWEST, "--out", "out")
    cli(*clear)
    before = contents(tmp_path / "out")
    cli(*clear, "--set", "retailer.WG1.bid_min=99", status=2)
    cli(*clear, "--set", "load.scale=50", status=3)
    full = cli(*clear, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)))
    assert "cannot be written" in full.stderr
    assert contents(tmp_path / "out") == before


def test_a_result_can_be_written_beside_its_case(cli, case_file):
    inputs = contents(case_file.parent)
    cli("clear", case_file, *LOWEST, "--out", "demo")
    cli("clear", case_file, *LOWEST, "--out", "demo", "--no-report")
    assert inputs.items() <= contents(case_file.parent).items()
    assert not list(case_file.parent.rglob("*.html"))


def test_verify_reads_the_recorded_overrides_and_names_what_was_changed(cli, case_file, tmp_path):
    cli("clear", case_file, *LOWEST, "--set", "load.scale=0.5", "--set", "retailer.WG1.bid_min=21", "--out", "out")
    assert "sound" in cli("verify", case_file, "out").stdout
    for name, old, new, says in (
        ("demo/day.csv", "24.9,", "24.91,", "is 24.91 in the case, but the day was cleared with 24.9"),
        ("out/parties/WG1/statement.csv", "\ntotal,", "\ntotal,1", "money: parties/WG1/statement.csv:26"),
        ("out/result.json", '"loads_pay": ', '"loads_pay": 1', "money: settlement.loads_pay"),
    ):
        text = (tmp_path / name).read_text()
        (tmp_path / name).write_text(text.replace(old, new))
        assert says in cli("verify", case_file, "out", status=1).stdout
        (tmp_path / name).write_text(text)
    assert "cannot be read" in cli("verify", case_file, "demo", status=2).stderr


def test_a_long_run_shows_progress_and_ctrl_c_publishes_its_best(binary, case_file, tmp_path):
    # Conditions that bind, and a gap of 0 that no search can prove.
    needs = [f"--set=retailer.{name}.min_revenue={need}" for name, need in (("VG1", 100), ("VG3", 80), ("WG1", 350))]
    words = [binary, "clear", case_file, *needs, "--gap=0", "--effort=1e6", "--threads=1", "--out", tmp_path / "out"]
    terminal, stderr = pty.openpty()
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        os.close(stderr)
        try:
            shown = b""
            while b"  gap " not in shown:
                shown += os.read(terminal, 1000)
            process.send_signal(signal.SIGINT)
            assert "Status: feasible" in process.communicate(timeout=60)[0]
        finally:
            process.kill()
            os.close(terminal)
    assert process.returncode == 0
    assert b"best " in shown
    assert fm.verify(case_file, tmp_path / "out") == []
