"""Offers, the gate, clearing and money."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import Any

import pytest
from running import BINARY, CASE, DAY, LONG_DAY, OFFER, PRICE, ROOT, Market, command, eventually, write_case


def own_assets(market: Market, token: str, day: str = DAY) -> dict[str, Any]:
    return {asset["name"]: asset for asset in market.ok("GET", day + "/statement", token)["assets"]}


def test_every_kind_of_offer_clears_as_the_command_line_does(market: Market, tmp_path: Path) -> None:
    offers: dict[str, dict[str, Any]] = {
        "Wind": OFFER | {"min_revenue": 100},
        "Gas": {"bid_min": 25, "min_revenue": 5000},
        "Battery": {"cycle_cost": 1, "initial_mwh": 0.2},
        "Depot": {"energy_mwh": 1.2},
        "bus-3": {"p_mw": 0.6, "q_mvar": 0.1},
    }
    token = market.join("Owner", *offers)
    assert market.run_day([(token, *entry) for entry in offers.items()])["state"] == "published"

    text = CASE.replace("[market]", f'substation.price = {PRICE}\nload.file = "load.csv"\n[market]')
    for name, offer in offers.items():
        text = text.replace(f'"{name}"\n', f'"{name}"\n' + "".join(f"{k} = {v}\n" for k, v in offer.items()))
    case = write_case(tmp_path / "direct", text)
    case.with_name("load.csv").write_text(
        "time,bus,p_mw,q_mvar\n" + "".join(f"{t:02}:00,3,0.6,0.1\n" for t in range(24))
    )
    assert command("clear", case, "--out", tmp_path / "out").returncode == 0
    with (tmp_path / "out/ledger.csv").open() as ledger:
        receives = {row["party"]: float(row["receives"]) for row in csv.DictReader(ledger)}
    own = own_assets(market, token)
    assert {name: asset["amount"] for name, asset in own.items()} == {
        n: receives[n.removeprefix("bus-")] for n in offers
    }
    assert own["Battery"]["amount"] > 0 > own["Depot"]["amount"] and own["bus-3"]["p_mw"] == [0.6] * 24
    assert not own["Gas"]["admitted"] and "5,000.00" in own["Gas"]["explanation"]

    zipfile.ZipFile(io.BytesIO(market.ok("GET", DAY + "/archive", market.operator))).extractall(tmp_path / "archive")
    assert command("verify", tmp_path / "archive", "--rerun").returncode == 0


def test_a_bad_offer_gets_every_fault_by_key_and_period(market: Market) -> None:
    token = market.join("Owner", "Wind", "Battery", "Depot", "bus-3")
    market.open()
    shares = [2 if t in (3, 7) else 0.5 for t in range(24)]
    cases: list[tuple[str, Any, set[tuple[str, int | None]]]] = [
        ("Wind", OFFER | {"availability": shares, "bus": 1}, {("availability", 3), ("availability", 7), ("bus", None)}),
        ("Wind", {}, {("bid_min", None), ("availability", None)}),
        ("Wind", OFFER | {"bid_min": [1] * 23 + ["x"]}, {("bid_min", 23)}),
        ("Battery", {"charge_mw": 0.3, "capacity_mwh": 9}, {("charge_mw", None), ("capacity_mwh", None)}),
        ("Battery", {"initial_mwh": 0, "final_mwh": 1, "charge_mw": 0.01}, {("final_mwh", 23)}),
        ("Depot", {"energy_mwh": 100}, {("energy_mwh", None)}),
        ("Depot", {"bid": 1e9}, {("bid", None)}),
        ("bus-3", {"p_mw": 800}, {("p_mw", None)}),
    ]
    for asset, offer, expected in cases:
        reply = market.ask("PUT", f"{DAY}/offers/{asset}", token, offer)
        assert reply.status == 422 and {(f["key"], f["period"]) for f in reply.body["faults"]} == expected, reply.body


def test_offers_that_race_the_gate_are_cleared_or_refused(start: Callable[..., Market], tmp_path: Path) -> None:
    names = [f"R{k}" for k in range(8)]
    more = "".join(f'[[retailer]]\nname = "{name}"\nbus = 2\ncapacity_mw = 0.1\n' for name in names)
    market = start(tmp_path / "market", "--case", write_case(tmp_path, CASE + more))
    tokens = {name: market.join(name, name) for name in names}
    market.description = None
    market.open(seconds=2, price=PRICE)

    def amend_until_refused(name: str) -> Any:
        receipt, bid = None, 1.0
        while (reply := market.ask("PUT", f"{DAY}/offers/{name}", tokens[name], {"bid_min": bid})).status != 409:
            assert reply.status in (200, 429)
            receipt, bid = reply.body if reply.status == 200 else receipt, bid + 0.001
        return receipt

    with ThreadPoolExecutor(len(names)) as pool:
        last = dict(zip(names, pool.map(amend_until_refused, names), strict=True))
    day = market.settled()
    assert day["receipts"] == sorted(receipt["sha256"] for receipt in last.values())
    archive = zipfile.ZipFile(io.BytesIO(market.ok("GET", DAY + "/archive", market.operator)))
    cleared = {r["name"]: r["bid_min"][0] for r in json.loads(archive.read("result.json"))["retailers"]}
    assert cleared == {name: receipt["offer"]["bid_min"] for name, receipt in last.items()}
    assert max(datetime.fromisoformat(r["received"]) for r in last.values()) < datetime.fromisoformat(day["gate"])


def test_a_standing_offer_follows_the_clock_and_is_fixed_at_the_gate(market: Market) -> None:
    token = market.join("Owner", "bus-3", "Gas", "Wind", "Depot")
    by_hour = [0.01 * (1 + hour) for hour in range(24)]
    market.ok("PUT", "/standing-offers/bus-3", token, {"p_mw": by_hour})
    market.ok("PUT", "/standing-offers/Gas", token, {"bid_min": 1})
    market.ok("PUT", "/standing-offers/Depot", token, {"min_mw": 0.1, "energy_mwh": 2.4})  # Too little for 25 hours.
    market.open(LONG_DAY, 1.5)
    market.ok("DELETE", LONG_DAY + "/offers/Gas", token)
    eventually(lambda: market.ok("GET", LONG_DAY)["state"] == "closed")
    market.ok("PUT", "/standing-offers/bus-3", token, {"p_mw": 1})
    market.ok("PUT", "/standing-offers/Wind", token, OFFER)
    market.ok("PUT", LONG_DAY, market.operator, {"price": 40})
    assert len(market.settled(LONG_DAY)["receipts"]) == 1
    own = own_assets(market, token, LONG_DAY)
    assert own["bus-3"]["p_mw"] == by_hour[:3] + by_hour[2:]
    assert own["Gas"]["amount"] == own["Wind"]["amount"] == 0 and "did not fit" in own["Depot"]["explanation"]


def test_a_failed_day_is_mended_and_its_uplift_is_invoiced(start: Callable[..., Market], tmp_path: Path) -> None:
    case = write_case(tmp_path, CASE.replace("[market]", "substation.import_max_mw = 1.6\n[market]"))
    market = start(tmp_path / "market", "--case", case)
    assert "no uplift_max" in market.log.read_text() and "no lost_load_price" in market.log.read_text()
    gas, town = market.join("Gas works", "Gas"), market.join("Town", "bus-2", "bus-3")
    day = market.run_day([(gas, "Gas", {"bid_min": 70, "min_revenue": 9000})])
    assert day["state"] == "failed" and "uplift_max" in day["reason"] and "Gas" not in market.ok("GET", DAY)["reason"]
    assert market.ask("PUT", DAY + "/offers/Gas", gas, {"bid_min": 1}).status == 409
    market.ok("PUT", DAY, market.operator, {"uplift_max": 10_000})
    assert market.settled()["status"] == "made_whole"
    paid, charged = (market.ok("GET", "/months/2025-06/invoice", token) for token in (gas, town))
    uplifts = [line["amount"] for line in paid["lines"] + charged["lines"] if line["kind"] == "uplift"]
    assert paid["total"] == pytest.approx(9000, abs=0.011) and len(uplifts) == 3 and round(sum(uplifts), 2) == 0


def test_an_invoice_settles_the_last_meter_reading(start: Callable[..., Market], tmp_path: Path) -> None:
    text = CASE.replace('"Europe/Berlin"', '"Europe/Berlin", step_minutes = 30').replace('"Wind"', '"=Wind"')
    market = start(tmp_path / "market", "--case", write_case(tmp_path, text))
    token = market.join("Owner", "=Wind", "bus-3")
    market.run_day([(token, "=Wind", OFFER), (token, "bus-3", {"p_mw": 0.5})], price=50)
    own = own_assets(market, token)

    def lines(asset: str) -> dict[str, Any]:
        invoice = market.ok("GET", "/months/2025-06/invoice", token)
        assert invoice["total"] == round(sum(line["amount"] for line in invoice["lines"]), 2)
        return {line["kind"]: line for line in invoice["lines"] if line["asset"] == asset}

    assert (
        "schedule stands" in lines("bus-3")["imbalance"]["note"] and lines("bus-3")["network_tariff"]["amount"] == -48
    )
    market.ok("PUT", DAY + "/meters/bus-3", market.operator, {"p_mw": 9})
    assert market.ok("PUT", DAY + "/meters/bus-3", market.operator, {"p_mw": [0.9, 0.3] + [0.5] * 46})["revision"] == 2
    assert market.ask("PUT", DAY + "/meters", market.operator, {"bus-3": 1, "=Wind": [1]}).status == 422
    price = own["bus-3"]["dlmp"]
    assert {kind: line["amount"] for kind, line in lines("bus-3").items()} == {
        "energy": own["bus-3"]["amount"],
        "imbalance": round(-0.2 * price[0] + 0.1 * price[1] - 10 * 0.3, 2),
        "network_tariff": round(-4 * 12.1, 2),
    }
    assert set(lines("=Wind")) == {"energy", "imbalance"}
    rows = list(csv.DictReader(io.StringIO(market.ok("GET", "/months/2025-06/invoice.csv", token).decode())))
    assert rows[0]["asset"] == "'=Wind" and float(rows[0]["amount"]) == own["=Wind"]["amount"]
    assert float(rows[-1]["amount"]) == market.ok("GET", "/months/2025-06/invoice", token)["total"]


def test_tables_are_joined_by_time_and_checked(market: Market) -> None:
    token = market.join("Owner", "Gas")
    market.open()
    table = "Time;available_mw;Bid min\r\n" + "".join(f"18.06.2025 {t:02}:00;0,1;{t},5\r\n" for t in range(24))
    read = market.ok("POST", DAY + "/offers/Gas/table", token, table.encode("utf-16"))["values"]
    assert read == {"availability": [0.25] * 24, "bid_min": [t + 0.5 for t in range(24)]}
    other_day = market.ask("POST", DAY + "/offers/Gas/table", token, table.replace("18.06", "17.06").encode())
    assert other_day.status == 422 and "no row for 2025-06-18" in other_day.body["error"]

    header = '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"\n'
    ends = [f"18.06.2025 {t:02}:00" for t in range(24)] + ["19.06.2025 00:00"]
    export = header + "".join(f'"{ends[t]} - {ends[t + 1]}","{t}.25","EUR"\n' for t in range(24))
    price = market.ok("POST", DAY + "/price-table", market.operator, export.encode())["values"]["price"]
    assert price == [t + 0.25 for t in range(24)]
    foreign = market.ask("POST", DAY + "/price-table", market.operator, export.replace("EUR", "GBP").encode())
    assert foreign.status == 422 and "GBP" in foreign.body["error"]


def test_a_schedule_opens_the_next_days(market: Market) -> None:
    market.ok("PUT", "/schedule", market.operator, {"gate_time": "12:00"})
    days = market.ok("GET", "/days")["days"]
    assert [day["state"] for day in days] == ["open", "open"]
    for day in days:
        gate = datetime.fromisoformat(day["gate"])
        assert gate.hour == 12 and (datetime.fromisoformat(day["date"]).date() - gate.date()).days == 1


def test_a_receipt_holds_only_as_it_was_signed(market: Market, tmp_path: Path) -> None:
    token = market.join("Owner", "Wind")
    market.open()
    receipt, key = market.ok("PUT", DAY + "/offers/Wind", token, OFFER), market.ok("GET", "/market")["public_key"]
    assert market.ok("PUT", DAY + "/offers/Wind", token, OFFER)["sha256"] != receipt["sha256"]

    def status(changes: dict[str, Any], key: str = key) -> int:
        (tmp_path / "receipt.json").write_text(json.dumps(receipt | changes))
        return command("receipt", tmp_path / "receipt.json", "--key", key).returncode

    assert status({}) == status({"offer": OFFER}) == 0
    assert status({"offer": OFFER | {"bid_max": 21}}) == status({"day": "2025-06-19"}) == status({}, key[::-1]) == 1
    assert status({"signature": None}) == 2


@pytest.mark.parametrize("page", ["docs/participants.md", "docs/operators.md"])
def test_the_examples_of_the_manual_run_on_the_demo(page: str, start: Callable[..., Market], tmp_path: Path) -> None:
    market = start(tmp_path / "market", "--demo")
    (date,) = [day["date"] for day in market.ok("GET", "/days")["days"] if day["state"] == "open"]
    token = market.ok("POST", "/participants/Ridge%20Wind/token", market.operator)["token"]
    variables = {"API": market.url + "/api/v1", "TOKEN": token, "DAY": date, "PATH": f"{BINARY.parent}:/usr/bin:/bin"}
    variables["KEY"] = market.ok("GET", "/market")["public_key"]
    for_programs = (ROOT / page).read_text().split("\n## From a program\n")[1].split("\n## ")[0]
    examples = re.findall(r"^```(sh|python)\n(.*?)^```", for_programs, re.MULTILINE | re.DOTALL)
    assert examples
    for language, text in examples:
        program = ["bash", "-euc"] if language == "sh" else [sys.executable, "-c"]
        done = subprocess.run([*program, text], cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def test_a_market_runs_on_three_phases(start: Callable[..., Market], tmp_path: Path) -> None:
    text = (
        CASE.replace('"feeder"', '"valley.dss"')
        .replace("bus = 2", 'bus = "ridge"')
        .replace("bus = 3", 'bus = "farm.1"')
    )
    case = write_case(tmp_path, text)
    case.with_name("valley.dss").write_bytes((ROOT / "examples/unbalanced/valley.dss").read_bytes())
    market = start(tmp_path / "market", "--case", case)
    offers = {"Wind": OFFER, "Battery": {}, "Depot": {"energy_mwh": 1.2}, "bus-lake.3": {"p_mw": 0.1}}
    token = market.join("Owner", *offers, "bus-mill.1")
    market.open(LONG_DAY)
    assert market.ask("PUT", f"{LONG_DAY}/offers/bus-lake.3", token, {"p_mw": 100}).status == 422
    assert market.run_day([(token, *entry) for entry in offers.items()])["state"] == "published"

    prices = {bus["id"]: bus["dlmp"] for bus in market.ok("GET", DAY + "/prices")["buses"]}
    own = own_assets(market, token)
    assert own["Wind"]["dlmp"][0] == pytest.approx(sum(prices[f"ridge.{phase}"][0] for phase in "123") / 3)
    assert own["bus-lake.3"]["dlmp"] == prices["lake.3"]
    assert own["bus-mill.1"]["dlmp"] != prices["mill.1"]  # Its load is connected between two phases.
    for asset in own.values():
        value = sum(mw * price for mw, price in zip(asset["p_mw"], asset["dlmp"], strict=True))
        assert asset["energy_amount"] == pytest.approx(value if asset["direction"] == "supplies" else -value, abs=0.011)
