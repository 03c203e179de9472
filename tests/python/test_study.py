import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

import feedermarket as fm

TABLES = ["days", "retailer_days", "scenarios", "retailers", "buses", "limits", "easings"]
pytestmark = pytest.mark.filterwarnings("ignore::feedermarket.MarketWarning")


@pytest.fixture
def weeks(case_file):
    """The example, repeated for three weeks at rising prices."""
    day = pd.read_csv(case_file.parent / "day.csv", parse_dates=["time"])
    days = [day.assign(time=day.time + pd.Timedelta(days=k), price=day.price * (1 + k / 20)) for k in range(21)]
    pd.concat(days).to_csv(case_file.parent / "day.csv", index=False)
    return case_file


def test_a_day_of_a_study_is_what_clear_gives(weeks):
    study = fm.study(weeks, start="2025-06-20", end="2025-06-21", sweeps={"load.scale*": [1, 0.9]}, verify=True)
    day = fm.clear(fm.load_case(weeks, date="2025-06-21", overrides={"load.scale*": 0.9}))
    assert list(study.scenarios.settings) == ["load.scale*=1", "load.scale*=0.9"]
    assert list(study.retailer_days.loc[(2, 0, "2025-06-21")].revenue) == list(day.retailers.revenue)
    parts = study.buses[["dlmp_energy", "dlmp_loss", "dlmp_congestion", "dlmp_voltage"]].sum(axis=1)
    assert list(parts) == pytest.approx(list(study.buses.dlmp), abs=1e-5)
    assert study.buses.loc[1].loads_pay.sum() == pytest.approx(study.scenarios.loads_pay[1])


def test_a_case_changed_in_python_is_studied_as_it_is_cleared(case_file: Path) -> None:
    case = fm.load_case(case_file)
    case.retailer("WG1").capacity_mw = 2
    study = fm.study(case, sweeps={"substation.export_max_mw": [0, 0.4]})
    assert study.days.total.iloc[0] == fm.clear(case, threads=1).objective.total
    easing = study.easings.loc[1].iloc[0]
    assert (easing.step, easing.unit) == (0.4, "MW")
    assert easing.saving == study.scenarios.total[1] - study.scenarios.total[2]
    causes = study.retailers[["curtailed_by_network_mwh", "curtailed_by_price_mwh", "left_out_mwh"]].sum(axis=1)
    assert list(causes) == pytest.approx(list(study.retailers.curtailed_mwh), abs=1e-6)
    assert fm.study(case, easing=False).easings.saving.isna().all()


def test_a_failed_day_sets_the_exit_status(cli, weeks, tmp_path):
    table = weeks.parent / "day.csv"
    table.write_text("".join(row for row in table.read_text().splitlines(True) if "06-19 13:00" not in row))
    done = cli("study", weeks, "--to", "2025-06-20", "--out", "out", status=5)
    assert "2025-06-19T13:00" in done.stderr
    assert list(pd.read_csv(tmp_path / "out/days.csv").total.isna()) == [False, True, False]


def test_a_killed_study_resumes_to_the_same_bytes(cli, binary, weeks, tmp_path):
    words = ["study", weeks, "--sweep", "bids=lowest,interval", "--threads", "1", "--out"]
    cli(*words, "whole")
    size = (tmp_path / "whole/study.journal").stat().st_size
    journal = tmp_path / "killed/study.journal"
    with subprocess.Popen([binary, *words, journal.parent]) as process:
        while process.poll() is None and (not journal.exists() or journal.stat().st_size < size / 10):
            time.sleep(0.001)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    assert not (journal.parent / "days.csv").exists()
    assert "resuming" in cli(*words, "killed").stderr
    for file in (tmp_path / "whole").iterdir():
        assert (journal.parent / file.name).read_bytes() == file.read_bytes(), file.name


def test_dask_workers_give_the_local_numbers_though_one_is_killed(weeks, tmp_path):
    from distributed import Client, LocalCluster

    options = {"draws": 4, "bids": "lowest", "overrides": {"forecast_error.load": 0.03}}
    local = fm.study(weeks, **options)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def interfere(done, runs):
            if done == 0:
                shutil.rmtree(weeks.parent)  # The workers must do without the files.
            if done == 10:
                os.kill(victims.pop(), signal.SIGKILL)

        spread = fm.study(weeks, client=client, on_progress=interfere, **options)
    assert not victims
    assert local.scenarios.cleared[1] == 84
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(spread, name), getattr(local, name), check_exact=True)


@pytest.mark.parametrize("name", ["ieee33", "oberrhein"])
def test_a_real_week_clears_and_passes_its_audit(cli, root, tmp_path, name):
    case = root / f"../shared/cases/year/{name}.toml"
    if not case.exists():
        pytest.skip(f"there is no {case}")
    cli("study", case, "--from", "2025-03-27", "--to", "2025-04-02", "--verify", "--effort", "0.1", "--out", "week")
    assert pd.read_csv(tmp_path / "week/days.csv").periods.sum() == 167
    assert json.loads((tmp_path / "week/study.json").read_text())["audited"]
