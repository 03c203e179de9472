"""Who may do what, and how much of it."""

import contextlib
import socket
import ssl
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jsonschema import Draft202012Validator
from running import DAY, OFFER, Market, command, write_case

ANYONE = {"visitor", "owner", "rival", "operator"}
PARTICIPANTS, OWNER, OPERATOR = {"owner", "rival"}, {"owner"}, {"operator"}
OPEN_DAY = "/days/2025-06-19"
ROWS = "".join(f"{hour:02}:00,0.5\n" for hour in range(24)).encode()

# The route, who may use it, whether it needs an open day, and a body that works.
ROUTES: list[tuple[str, set[str], bool, Any]] = [
    ("GET /openapi.json", ANYONE, False, None),
    ("GET /market", ANYONE, False, None),
    ("GET /session", ANYONE, False, None),
    ("POST /session", ANYONE, False, "a token"),
    ("DELETE /session", ANYONE, False, None),
    ("GET /assets", OPERATOR, False, None),
    ("GET /participants", OPERATOR, False, None),
    ("POST /participants", OPERATOR, False, {"name": "Third", "assets": []}),
    ("PUT /participants/{name}", OPERATOR, False, {"assets": ["Depot"]}),
    ("POST /participants/{name}/token", OPERATOR, False, None),
    ("GET /participants/{name}/months/{month}/invoice", OPERATOR, False, None),
    ("GET /participants/{name}/months/{month}/invoice.csv", OPERATOR, False, None),
    ("PUT /schedule", OPERATOR, False, {"gate_time": "12:00"}),
    ("DELETE /schedule", OPERATOR, False, None),
    ("GET /record", OPERATOR, False, None),
    ("GET /days", ANYONE, False, None),
    ("GET /days/{date}", ANYONE, False, None),
    ("PUT /days/{date}", OPERATOR, True, {"price": 1}),
    ("POST /days/{date}/price-table", OPERATOR, True, b"time,price\n" + ROWS),
    ("POST /days/{date}/close", OPERATOR, True, None),
    ("GET /days/{date}/submissions", OPERATOR, True, None),
    ("PUT /days/{date}/offers/{asset}", OWNER, True, OFFER),
    ("GET /days/{date}/offers/{asset}", OWNER, True, None),
    ("DELETE /days/{date}/offers/{asset}", OWNER, True, None),
    ("POST /days/{date}/offers/{asset}/table", OWNER, True, b"time,availability\n" + ROWS),
    ("PUT /standing-offers/{asset}", OWNER, False, OFFER),
    ("GET /standing-offers/{asset}", OWNER, False, None),
    ("DELETE /standing-offers/{asset}", OWNER, False, None),
    ("GET /days/{date}/prices", ANYONE, False, None),
    ("GET /days/{date}/public-report", ANYONE, False, None),
    ("GET /days/{date}/statement", PARTICIPANTS, False, None),
    ("GET /days/{date}/report", OPERATOR, False, None),
    ("GET /days/{date}/archive", OPERATOR, False, None),
    ("PUT /days/{date}/meters/{asset}", OPERATOR, False, {"p_mw": 0.4}),
    ("PUT /days/{date}/meters", OPERATOR, False, {"Wind": 0.4}),
    ("POST /days/{date}/meter-table", OPERATOR, False, b"time,Wind\n" + ROWS),
    ("GET /months/{month}/invoice", PARTICIPANTS, False, None),
    ("GET /months/{month}/invoice.csv", PARTICIPANTS, False, None),
]


def test_every_route_with_every_role(market: Market) -> None:
    described = {f"{method.upper()} {path}" for path, item in market.description["paths"].items() for method in item}
    assert described == {route for route, *_ in ROUTES}
    for schema in market.description["components"]["schemas"].values():
        Draft202012Validator.check_schema(schema)
    owner, rival = market.join("Owner", "Wind"), market.join("Rival", "Gas")
    market.join("Other")
    market.run_day([(owner, "Wind", OFFER)])
    market.open(OPEN_DAY)
    tokens = {"visitor": "", "impostor": owner[::-1], "rival": rival, "operator": market.operator, "owner": owner}
    for route, allowed, needs_open_day, body in ROUTES:
        date = (OPEN_DAY if needs_open_day else DAY).removeprefix("/days/")
        method, path = route.format(date=date, month="2025-06", asset="Wind", name="Other").split()
        for role, token in tokens.items():
            reply = market.ask(
                method, path, token, {"token": owner} if body == "a token" else body, X_Requested_With="x"
            )
            welcome = 409 if path.endswith("/close") else 200  # This market is no demo.
            unwelcome = 401 if role in ("visitor", "impostor") else 403
            assert reply.status == (welcome if role in allowed else unwelcome), (route, role, reply.body)


def test_an_offer_is_sealed_and_the_log_holds_no_secret(market: Market) -> None:
    owner, rival = market.join("Owner", "Wind"), market.join("Rival", "Gas")
    market.open(price=77.777)
    salt = market.ok("PUT", DAY + "/offers/Wind", owner, OFFER)["salt"]
    for route, *_ in ROUTES:
        method, path = route.format(date="2025-06-18", month="2025-06", asset="Wind", name="Owner").split()
        for token in ("", rival, market.operator) if method == "GET" else ():
            seen = str(market.ask("GET", path, token).body)
            assert "12.345," not in seen and "12.345}" not in seen and salt not in seen, route
            assert token == market.operator or "77.777" not in seen, route
    submitted = market.ok("GET", DAY + "/submissions", market.operator)["assets"]
    assert {asset["name"]: asset["offer"] for asset in submitted} == {"Wind": "submitted", "Gas": "none"}
    assert not any(secret in market.log.read_text() for secret in (owner, rival, market.operator, "12.345"))
    for name in ("operator.token", "market.db"):
        assert (market.folder / name).stat().st_mode & 0o077 == 0


def test_an_asset_that_changes_hands_takes_no_offer_along(market: Market) -> None:
    first = market.join("First", "Wind")
    market.open()
    market.ok("PUT", DAY + "/offers/Wind", first, OFFER)
    market.ok("PUT", "/participants/First", market.operator, {"assets": []})
    second = market.join("Second", "Wind")
    assert market.ask("GET", DAY + "/offers/Wind", second).status == 404
    assert market.ask("GET", DAY + "/offers/Wind", first).status == 403


def test_a_cookie_serves_only_this_site_and_ends_with_its_token(market: Market) -> None:
    name = "A/B '; --<b>"
    token = market.join(name, "Wind")
    market.open()
    assert market.ask("POST", "/session", body={"token": token}).status == 403
    signed_in = market.ask("POST", "/session", body={"token": token}, X_Requested_With="x")
    cookie, *attributes = signed_in.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes) and signed_in.body["name"] == name
    assert "default-src 'none'" in signed_in.headers["Content-Security-Policy"]
    assert market.ask("PUT", DAY + "/offers/Wind", body=OFFER, Cookie=cookie).status == 403
    assert market.ask("PUT", DAY + "/offers/Wind", body=OFFER, Cookie=cookie, X_Requested_With="x").status == 200
    market.ok("POST", f"/participants/{quote(name, safe='')}/token", market.operator)
    assert market.ask("GET", DAY + "/offers/Wind", Cookie=cookie).status == 401


def test_bodies_and_rates_have_limits(market: Market) -> None:
    token = market.join("Owner", "Wind")
    market.open()
    for body, status in [
        (b" " * 1_000_001, 413),
        (b'{"bid_min":' + b"[" * 100_000, 413),
        (b'{"bid_min": 1,', 400),
        (b'{"bid_min": 1e999}', 422),
        (b'{"availability": 1, "bid_min": 1, "bid_min": 2}', 422),
        (b"[]", 422),
    ]:
        assert market.ask("PUT", DAY + "/offers/Wind", token, body).status == status
    assert market.ask("GET", "/days/2025-6-18").status == 422
    market.description = None
    assert any(market.ask("GET", "/session", token).status == 429 for _ in range(20_000))
    assert market.ask("GET", "/session", market.operator).status == 200


def test_a_request_that_never_ends_is_cut(market: Market) -> None:
    with socket.create_connection(("127.0.0.1", market.port), timeout=1) as link:
        link.sendall(b"GET /api/v1/market HTTP/1.1\r\nX-Slow: ")
        for _ in range(90):
            with contextlib.suppress(TimeoutError):
                try:
                    link.sendall(b"x")
                    assert link.recv(1) == b""
                except ConnectionError:
                    pass
                return
    raise AssertionError("the connection is still open")


def is_cut(link: socket.socket) -> bool:
    """Sends one more byte of a request that never ends."""
    try:
        link.sendall(b"x")
        return link.recv(1) == b""
    except BlockingIOError:
        return False
    except ConnectionError:
        return True


def test_one_address_keeps_only_so_many_slow_connections(market: Market) -> None:
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(socket.create_connection(("127.0.0.1", market.port))) for _ in range(40)]
        for link in links:
            link.sendall(b"GET /api/v1/market HTTP/1.1\r\nX-Slow: ")
            link.setblocking(False)
        while sum(map(is_cut, links)) < 8:
            time.sleep(0.2)
        assert market.ask("GET", "/market").status == 200
        assert sum(map(is_cut, links)) == 8


def test_behind_a_proxy_the_client_is_the_one_that_the_proxy_names(
    start: Callable[..., Market], tmp_path: Path
) -> None:
    market = start(tmp_path / "market", "--case", write_case(tmp_path), "--behind-proxy")
    signed_in = market.ask("POST", "/session", body={"token": market.operator}, X_Requested_With="x")
    assert signed_in.headers["Set-Cookie"].endswith("; Secure")
    market.description = None

    def is_limited(chain: str) -> bool:
        return market.ask("GET", "/session", X_Forwarded_For=chain).status == 429

    # What a client writes before the proxy's entry does not make it another client.
    assert any(is_limited(f"client-{k}, 127.0.0.2") for k in range(20_000))
    assert not any(is_limited("127.0.0.2, 127.0.0.3") for _ in range(100))


def test_without_a_proxy_a_client_cannot_name_itself(market: Market) -> None:
    market.description = None
    assert any(market.ask("GET", "/session", X_Forwarded_For=f"client-{k}").status == 429 for k in range(20_000))


def test_tls_is_needed_off_loopback_and_works(start: Callable[..., Market], tmp_path: Path) -> None:
    case, certificate, key = write_case(tmp_path), tmp_path / "cert.pem", tmp_path / "key.pem"
    refused = command("serve", tmp_path / "market", "--case", case, "--listen", "0.0.0.0:0")
    assert refused.returncode == 2 and "--tls-cert" in refused.stderr
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=certificate)
    market = start(tmp_path / "market", "--case", case, "--tls-cert", certificate, "--tls-key", key, tls=trust)
    signed_in = market.ask("POST", "/session", body={"token": market.operator}, X_Requested_With="x")
    assert market.url.startswith("https://") and signed_in.headers["Set-Cookie"].endswith("; Secure")
