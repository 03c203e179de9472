"""Measures the intake of `feedermarket serve` on loopback: every participant submits 96 periods in a short window.

Requests leave on a fixed timetable, each on a new connection, and each is timed from when it was due. So a server that
falls behind cannot hide that by slowing the client down.
"""

import argparse
import asyncio
import json
import random
import shutil
import subprocess
import tempfile
import time
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PERIODS = 96
BUSES = 33
FIRST_DAY = date(2024, 1, 1)


def write_case(folder: Path, participants: int) -> Path:
    shutil.copytree(ROOT / "examples/base/feeder", folder / "feeder")
    text = 'network.file = "feeder"\nseries.step_minutes = 15\n'
    text += "market = {bid_floor = -500, bid_cap = 4000, uplift_max = 1000, lost_load_price = 3000}\n"
    for k in range(participants):
        text += f'[[retailer]]\nname = "R{k}"\nbus = {2 + k % (BUSES - 1)}\ncapacity_mw = {3 / participants}\n'
    (folder / "case.toml").write_text(text)
    return folder / "case.toml"


def offer(dice: random.Random) -> dict[str, Any]:
    lowest = [round(dice.uniform(10, 40), 2) for _ in range(PERIODS)]
    shares = [round(dice.random(), 3) for _ in range(PERIODS)]
    return {"availability": shares, "bid_min": lowest, "bid_max": [round(bid + 8, 2) for bid in lowest]}


class Server:
    def __init__(self, binary: Path, folder: Path, case: Path) -> None:
        words = [binary, "serve", folder, "--case", case, "--listen", "127.0.0.1:0"]
        self.process = subprocess.Popen(
            [str(word) for word in words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self.process.stdout
        self.port = int(self.process.stdout.readline().rsplit(b":", 1)[1])
        self.operator = (folder / "operator.token").read_text().strip()

    async def ask(self, method: str, path: str, token: str, body: bytes = b"") -> tuple[int, bytes]:
        try:
            reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
            head = f"{method} /api/v1{path} HTTP/1.1\r\n"
            head += f"Authorization: Bearer {token}\r\nContent-Length: {len(body)}\r\n\r\n"
            writer.write(head.encode() + body)
            reply = await reader.read()
            writer.close()
        except OSError:
            return 0, b""
        return (int(reply.split(b" ", 2)[1]), reply.split(b"\r\n\r\n", 1)[1]) if reply else (0, b"")

    async def must(self, method: str, path: str, body: Any = None, token: str = "") -> Any:
        """Waits out the limit on rates, and a server that is too busy to take the connection."""
        sent = b"" if body is None else json.dumps(body).encode()
        while (reply := await self.ask(method, path, token or self.operator, sent))[0] in (0, 429):
            if self.process.poll() is not None:
                raise SystemExit("the server has ended")
            await asyncio.sleep(0.2)
        if reply[0] != 200:
            raise SystemExit(f"{method} {path}: {reply!r}")
        return json.loads(reply[1])

    async def state(self, day: str) -> str:
        return str((await self.must("GET", day))["state"])

    async def published(self, day: str) -> None:
        while (state := await self.state(day)) != "published":
            if state == "failed":
                raise SystemExit(f"{day}: {(await self.must('GET', day))['reason']}")
            await asyncio.sleep(0.05)

    def peak_mb(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


async def submit_all(server: Server, tokens: list[str], day: str, seconds: float, label: str) -> None:
    dice = random.Random(day)
    bodies = [json.dumps(offer(dice)).encode() for _ in tokens]

    async def submit(k: int, due: float) -> tuple[int, float, bytes]:
        status, reply = await server.ask("PUT", f"{day}/offers/R{k}", tokens[k], bodies[k])
        return status, time.perf_counter() - due, reply

    start, tasks = time.perf_counter(), []
    for k in range(len(tokens)):
        due = start + seconds * k / len(tokens)
        await asyncio.sleep(due - time.perf_counter())
        tasks.append(asyncio.create_task(submit(k, due)))
    answers = await asyncio.gather(*tasks)
    peak_mb = server.peak_mb()
    lost = 0
    for k, (status, _, receipt) in enumerate(answers):
        lost += status == 200 and (await server.ask("GET", f"{day}/offers/R{k}", tokens[k]))[1] != receipt
    ms = sorted(1000 * taken for _, taken, _ in answers)
    refused = sum(status != 200 for status, _, _ in answers)
    print(
        f"{label}: {refused} refused, {lost} lost; median {ms[len(ms) // 2]:.1f} ms, "
        f"99% {ms[len(ms) * 99 // 100]:.1f} ms, slowest {ms[-1]:.1f} ms; peak memory {peak_mb:.0f} MB",
        flush=True,
    )


def day_path(number: int) -> str:
    return f"/days/{FIRST_DAY + timedelta(days=number)}"


def gate_in(seconds: float) -> dict[str, str]:
    return {"gate": (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()}


async def store_days(server: Server, tokens: list[str], count: int, offering: int) -> None:
    """Past days are cleared on the standing offers of the first participants. All participants get statements."""
    for k, token in enumerate(tokens[:offering]):
        await server.must("PUT", f"/standing-offers/R{k}", offer(random.Random(k)), token)
    for number in range(-count, 0):
        await server.must("PUT", day_path(number), gate_in(0) | {"price": 45})
    for number in range(-count, 0):
        await server.published(day_path(number))
    start = time.perf_counter()
    lines = (await server.must("GET", "/months/2023-12/invoice", token=tokens[0]))["lines"]
    print(f"{count} stored days; an invoice of {len(lines)} lines takes {1000 * (time.perf_counter() - start):.1f} ms")


async def measure(server: Server, options: argparse.Namespace) -> None:
    joined = [
        await server.must("POST", "/participants", {"name": f"P{k}", "assets": [f"R{k}"]})
        for k in range(options.participants)
    ]
    tokens = [participant["token"] for participant in joined]
    if options.stored_days:
        await store_days(server, tokens, options.stored_days, options.stored_offers)
    first, second = day_path(0), day_path(1)
    await server.must("PUT", first, gate_in(options.seconds + 3))
    await server.must("PUT", second, gate_in(3600))
    await submit_all(server, tokens, first, options.seconds, "idle")
    while await server.state(first) == "open":
        await asyncio.sleep(0.1)

    async def clear_first() -> None:
        start = time.perf_counter()
        await server.must("PUT", first, {"price": 30})
        await server.published(first)
        seconds = time.perf_counter() - start
        print(f"the other day was published after {seconds:.1f} s; peak memory {server.peak_mb():.0f} MB")

    await asyncio.gather(clear_first(), submit_all(server, tokens, second, options.seconds, "while a day clears"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "build/bin/feedermarket")
    parser.add_argument("--participants", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=10, help="in which all submit")
    parser.add_argument("--stored-days", type=int, default=0, help="to publish before measuring")
    parser.add_argument("--stored-offers", type=int, default=10, help="on each of those days")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(options.binary, Path(scratch) / "market", write_case(Path(scratch), options.participants))
        try:
            asyncio.run(measure(server, options))
        finally:
            server.process.kill()
            server.process.wait()


if __name__ == "__main__":
    main()
