"""Kills, a full disk, a second server, backups and upgrades."""

import contextlib
import http.client
import io
import resource
import sqlite3
import threading
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from running import CASE, DAY, OFFER, PRICE, Market, command, eventually, write_case


def test_an_acknowledged_offer_survives_a_kill(market: Market) -> None:
    token, path, acknowledged = market.join("Owner", "Wind"), DAY + "/offers/Wind", 0
    market.open()
    market.ok("PUT", path, token, OFFER | {"min_revenue": 0})
    for seconds in (0.02, 0.05, 0.11, 0.17):
        timer = threading.Timer(seconds, market.kill)
        timer.start()
        with contextlib.suppress(OSError, http.client.HTTPException):
            while market.ask("PUT", path, token, OFFER | {"min_revenue": acknowledged + 1}).status == 200:
                acknowledged += 1
        timer.join()
        market.start()
        assert market.ok("GET", path, token)["offer"]["min_revenue"] in (acknowledged, acknowledged + 1)
    assert acknowledged > 0


def test_a_refused_change_leaves_nothing_and_spoils_none_beside_it(market: Market) -> None:
    market.join("First", "Wind")

    def enrol(k: int) -> int:
        # An odd one is stored, and only then found to ask for an asset that is taken.
        return market.ask(
            "POST", "/participants", market.operator, {"name": f"P{k}", "assets": ["Wind"] * (k % 2)}
        ).status

    market.description = None
    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(enrol, range(400))) == [200, 409] * 200
    names = {participant["name"] for participant in market.ok("GET", "/participants", market.operator)["participants"]}
    assert names == {"First"} | {f"P{k}" for k in range(0, 400, 2)}


def test_a_day_is_published_once_despite_kills_at_its_gate_and_in_clearing(market: Market, tmp_path: Path) -> None:
    token = market.join("Owner", "Wind")
    market.open(seconds=1, price=PRICE)
    receipt = market.ok("PUT", DAY + "/offers/Wind", token, OFFER)
    market.kill()
    time.sleep(1)
    stale = market.folder / "results/2025-06-18/archive.zip"
    stale.parent.mkdir(parents=True)
    stale.write_text("what a kill left")
    for seconds in (0.002, 0.01):  # A third kill during its clearing would fail the day.
        market.start()
        time.sleep(seconds)
        market.kill()
    market.start()
    assert market.settled()["receipts"] == [receipt["sha256"]]
    assert [event["action"] for event in market.ok("GET", "/record", market.operator)["events"]].count("published") == 1
    zipfile.ZipFile(io.BytesIO(market.ok("GET", DAY + "/archive", market.operator))).extractall(tmp_path / "archive")
    assert command("verify", tmp_path / "archive").returncode == 0


def test_a_disk_that_takes_nothing_spoils_nothing(market: Market) -> None:
    token, path = market.join("Owner", "Wind"), DAY + "/offers/Wind"
    market.open(seconds=2, price=PRICE)
    receipt = market.ok("PUT", path, token, OFFER)
    # A limit on the size of files stands in for a full disk. It leaves room for the log.
    unlimited = resource.prlimit(market.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(market.process.pid, resource.RLIMIT_FSIZE, (4000, unlimited[1]))
    assert market.ask("PUT", path, token, OFFER | {"bid_min": 1}).status == 503
    eventually(lambda: "tried again" in market.log.read_text())
    assert market.ok("GET", path, token) == receipt and market.ok("GET", DAY)["state"] == "closed"
    resource.prlimit(market.process.pid, resource.RLIMIT_FSIZE, unlimited)
    assert market.settled()["receipts"] == [receipt["sha256"]]


def test_a_second_server_and_a_demo_are_kept_out(market: Market) -> None:
    second = command("serve", market.folder, "--listen", "127.0.0.1:0")
    assert second.returncode == 2 and "another server" in second.stderr
    market.join("Owner")
    market.process.terminate()
    assert market.process.wait() == 0
    demo = command("serve", market.folder, "--demo", "--listen", "127.0.0.1:0")
    assert demo.returncode == 2 and "real market" in demo.stderr


def test_a_backup_of_a_running_market_can_be_served(
    market: Market, start: Callable[..., Market], tmp_path: Path
) -> None:
    token = market.join("Owner", "Wind")
    market.run_day([(token, "Wind", OFFER)])
    market.ok("PUT", "/standing-offers/Wind", token, OFFER)
    assert command("backup", market.folder, tmp_path / "copy").returncode == 0
    assert command("backup", market.folder, tmp_path / "copy").returncode == 2
    copy = start(tmp_path / "copy")
    for path in ("/standing-offers/Wind", DAY + "/prices", "/months/2025-06/invoice"):
        assert copy.ok("GET", path, token) == market.ok("GET", path, token)
    assert copy.ok("GET", DAY + "/archive", copy.operator) == market.ok("GET", DAY + "/archive", market.operator)


def test_a_new_case_holds_only_for_days_opened_later(market: Market, tmp_path: Path) -> None:
    token = market.join("Owner", "Wind")
    market.open()
    market.kill()
    without_wind = write_case(tmp_path, CASE.replace('"Wind"', '"Gale"'))
    refused = command("serve", market.folder, "--case", without_wind, "--listen", "127.0.0.1:0")
    assert refused.returncode == 2 and "drops Wind" in refused.stderr
    market.start("--case", write_case(tmp_path, CASE.replace("bid_cap = 1000", "bid_cap = 15")))
    market.open("/days/2025-06-19")
    assert market.ask("PUT", DAY + "/offers/Wind", token, OFFER).status == 200
    assert market.ask("PUT", "/days/2025-06-19/offers/Wind", token, OFFER).status == 422


def test_the_database_keeps_its_past_and_refuses_a_later_version(market: Market) -> None:
    market.run_day([(market.join("Owner", "Wind"), "Wind", OFFER)])
    market.kill()
    with contextlib.closing(sqlite3.connect(market.folder / "market.db", autocommit=True)) as db:
        for change in ("DELETE FROM record", "UPDATE offers SET body = ''", "UPDATE days SET state = 'open'"):
            with pytest.raises(sqlite3.IntegrityError):
                db.execute(change)
        db.execute("PRAGMA user_version = 99")
    refused = command("serve", market.folder, "--listen", "127.0.0.1:0")
    assert refused.returncode == 2 and "version 99" in refused.stderr


def test_a_database_of_version_1_still_serves(start: Callable[..., Market], tmp_path: Path) -> None:
    (tmp_path / "old").mkdir()
    with contextlib.closing(sqlite3.connect(tmp_path / "old/market.db")) as db:
        db.executescript(Path(__file__).with_name("version1.sql").read_text())
    market = start(tmp_path / "old")
    token = market.ok("POST", "/participants/Owner/token", market.operator)["token"]
    invoice = market.ok("GET", "/months/2025-06/invoice", token)
    assert [line["kind"] for line in invoice["lines"]] == ["energy", "imbalance"]
    assert [line["energy_mwh"] for line in invoice["lines"]] == [12, -2.4]
    standing = market.ok("GET", "/standing-offers/Wind", token)
    assert market.run_day([], "/days/2025-06-19")["receipts"] == [standing["sha256"]]
