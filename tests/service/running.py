"""A market that runs on loopback, and a client that holds each of its replies against the OpenAPI description."""

import http.client
import json
import os
import re
import ssl
import subprocess
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("FEEDERMARKET_BUILD", ROOT / "build")) / "bin" / "feedermarket"
DAY = "/days/2025-06-18"
LONG_DAY = "/days/2025-10-26"
PRICE = [30.0] * 12 + [60.0] * 12
OFFER = {"availability": 0.5, "bid_min": 12.345, "bid_max": 20}

CASE = """
name = "Three buses"
currency = "EUR"
network = {file = "feeder", v_min_pu = 0.9}
series = {timezone = "Europe/Berlin"}

[market]
bid_floor = -500
bid_cap = 1000
imbalance_surcharge = 10
network_tariff = 4

[[retailer]]
name = "Wind"
kind = "wind"
bus = 2
capacity_mw = 1

[[retailer]]
name = "Gas"
bus = 3
capacity_mw = 0.4

[[storage]]
name = "Battery"
bus = 3
capacity_mwh = 1
charge_mw = 0.25

[[flexible_load]]
name = "Depot"
bus = 2
max_mw = 0.3
"""


def write_case(folder: Path, text: str = CASE) -> Path:
    (folder / "feeder").mkdir(parents=True, exist_ok=True)
    (folder / "feeder/buses.csv").write_text(
        "bus,kv,substation,p_mw,q_mvar\n1,20,yes,0,0\n2,20,no,1,0.2\n3,20,no,0.8,0.1\n"
    )
    (folder / "feeder/lines.csv").write_text("from,to,r_ohm,x_ohm\n1,2,2,2\n2,3,2,2\n")
    (folder / "case.toml").write_text(text)
    return folder / "case.toml"


def in_seconds(seconds: float) -> str:
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def command(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BINARY, *words], capture_output=True, text=True, timeout=60)


def eventually(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Reply(NamedTuple):
    status: int
    body: Any
    headers: http.client.HTTPMessage


class Market:
    def __init__(self, folder: Path, *flags: str | Path, tls: ssl.SSLContext | None = None) -> None:
        self.folder, self.tls = folder, tls
        self.log = folder.with_name(folder.name + ".log")
        self.description: Any = None
        self.start(*flags)
        self.description = self.ask("GET", "/openapi.json").body

    def start(self, *flags: str | Path) -> None:
        words = [BINARY, "serve", self.folder, "--listen", "127.0.0.1:0", "--threads", "1", *flags]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=log, text=True)
        assert self.process.stdout
        line = next((line for line in self.process.stdout if line.startswith("listening on ")), None)
        assert line, self.log.read_text()
        self.url = line.split()[-1]
        self.port = int(line.rsplit(":", 1)[1])
        self.operator = (self.folder / "operator.token").read_text().strip()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def ask(self, method: str, path: str, token: str = "", body: Any = None, **headers: str) -> Reply:
        link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        if self.tls:
            link = http.client.HTTPSConnection("127.0.0.1", self.port, timeout=60, context=self.tls)
        sent = {name.replace("_", "-"): value for name, value in headers.items()}
        sent |= {"Authorization": f"Bearer {token}"} if token else {}
        try:
            link.request(method, "/api/v1" + path, body if isinstance(body, bytes | None) else json.dumps(body), sent)
            reply = link.getresponse()
            data = reply.read()
        finally:
            link.close()
        is_json = reply.headers["Content-Type"] == "application/json"
        answer = Reply(reply.status, json.loads(data) if is_json else data, reply.headers)
        self.check_described(method, path, body, answer)
        return answer

    def check_described(self, method: str, path: str, body: Any, reply: Reply) -> None:
        if not self.description or reply.status in (404, 405):
            return
        paths = self.description["paths"]
        (route,) = [r for r in paths if re.fullmatch(re.sub(r"{\w+}", "[^/]+", r), path.split("?")[0])]
        operation = paths[route][method.lower()]
        content = operation["responses"].get(str(reply.status), operation["responses"]["default"])["content"]
        checks = [(content[reply.headers["Content-Type"]], reply.body)]
        if reply.status == 200 and isinstance(body, dict):
            checks.append((operation["requestBody"]["content"]["application/json"], body))
        for described, value in checks:
            if "schema" in described:
                Draft202012Validator(described["schema"] | {"components": self.description["components"]}).validate(
                    value
                )

    def ok(self, method: str, path: str, token: str = "", body: Any = None) -> Any:
        reply = self.ask(method, path, token, body)
        assert reply.status == 200, reply.body
        return reply.body

    def join(self, name: str, *assets: str) -> str:
        return str(self.ok("POST", "/participants", self.operator, {"name": name, "assets": list(assets)})["token"])

    def open(self, day: str = DAY, seconds: float = 3600, **terms: Any) -> None:
        self.ok("PUT", day, self.operator, {"gate": in_seconds(seconds), **terms})

    def run_day(self, offers: list[tuple[str, str, Any]], day: str = DAY, **terms: Any) -> Any:
        """Each offer is a token, an asset and a body, or None for a withdrawal. Returns the day once it is settled."""
        self.open(day, 1 + len(offers) / 4, **{"price": PRICE} | terms)
        for token, asset, offer in offers:
            self.ok("DELETE" if offer is None else "PUT", f"{day}/offers/{asset}", token, offer)
        return self.settled(day)

    def settled(self, day: str = DAY) -> Any:
        eventually(lambda: self.ok("GET", day)["state"] in ("published", "failed"))
        return self.ok("GET", day, self.operator)
