"""What the page's server refuses, and what it leaves behind. Every request goes to a server that the test started."""

import html
import http.client
import json
import signal
from urllib.parse import urlsplit

import psutil
import pytest
from support import descendants, have_ended, posix_only, run, wait_for

LOG = b"Hours\n1\n2\n4\n8\n"


def ask(server, path="/", body=None, query=None, **headers):
    parts = urlsplit(server.address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=90)
    target = f"{path}{'&' if '?' in path else '?'}{parts.query if query is None else query}"
    connection.request(
        "GET" if body is None else "POST", target, body, {k.replace("_", "-"): v for k, v in headers.items()}
    )
    answer = connection.getresponse()
    return answer.status, html.unescape(answer.read().decode())


@pytest.fixture
def empty(server):
    ask(server, "/do/clear", b"")
    return server


def test_it_listens_on_loopback_only_and_says_when_a_port_is_taken(server):
    listening = [one.laddr for one in psutil.Process(server.process.pid).net_connections() if one.status == "LISTEN"]
    assert [address.ip for address in listening] == ["127.0.0.1"]
    assert "another --port" in run("app", "--no-browser", "--port", listening[0].port, status=2).stderr


@pytest.mark.parametrize("path", ["/", "/assets/page.js", "/progress", "/report", "/download/report.pdf", "/do/build"])
def test_every_address_needs_the_token_and_our_host_and_origin(server, path):
    body = b"" if path.startswith("/do/") else None
    for wrong in ({"query": ""}, {"query": "token=%C3%A9"}, {"Host": "other.invalid"}, {"Origin": "null"}):
        assert ask(server, path, body, **wrong)[0] == 403
    assert ask(server, path, body, Origin="http://127.0.0.1:1")[0] == 403
    assert ask(server, path, body, Origin=server.address.split("/?")[0])[0] in (200, 404)


def test_an_upload_past_the_limit_is_refused_before_it_arrives(empty):
    status, page = ask(empty, "/files?name=big.csv", b"", Content_Length=str(10**10))
    assert status == 413 and "over the limit of 500 MB" in page
    unstated = iter([b"#" * 1_000_001])
    assert ask(empty, "/files?name=big.yaml", unstated)[0] == 413
    assert not [path for path in empty.temporary.rglob("*") if "big" in path.name or "arriving" in path.name]


def test_a_name_cannot_lead_out_of_the_uploads(empty):
    ask(empty, "/files?name=..%2F..%2F..%5Cescaped.csv", LOG)
    assert [path.parent.name for path in empty.temporary.rglob("escaped.csv")] == ["uploads"]


def test_a_dropped_report_file_names_nothing_on_the_disk(empty, tmp_path):
    (tmp_path / "secret.csv").write_text("SECRET hours\n1\n2\n3\n")
    (tmp_path / "look.yaml").write_text("organisation: SECRET\n")
    (tmp_path / "own.ipynb").write_text("SECRET")
    (tmp_path / "days.csv").write_text("SECRET")
    named = {"data": "secret.csv", "theme": "look.yaml", "notebook": "own.ipynb", "files": "own.ipynb", "out": "out"}
    recipe = {key: str(tmp_path / name) for key, name in named.items()}
    page = ask(empty, "/files?name=report.yaml", json.dumps(recipe).encode())[1]
    assert "SECRET" not in page and "‘notebook’ was left out" in page and "Drop repair times" in page

    theme = {"logo": str(tmp_path / "look.yaml"), "templates": {"html": str(tmp_path / "own.ipynb")}}
    assert "were left out" in ask(empty, "/files?name=theme.yaml", json.dumps(theme).encode())[1]
    ask(empty, "/files?name=log.csv", LOG)
    for key in ("notebook", "data", "theme", "out"):
        assert "has no setting" in ask(empty, "/do/enter", json.dumps({"key": key, "value": recipe[key]}).encode())[1]
    ask(empty, "/do/build", b"")
    wait_for(lambda: not json.loads(ask(empty, "/progress")[1])["running"])
    status, report = ask(empty, "/report")
    assert status == 200 and "SECRET" not in report and not (tmp_path / "out").exists()

    days = {"holidays": [str(tmp_path / "days.csv")], "calendar": ["Mon-Fri 08:00-17:00"]}
    page = ask(empty, "/do/choose", json.dumps({"settings": days}).encode())[1]
    assert "SECRET" not in page and "reads only the files dropped on it" in page


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
def test_nothing_is_left_when_it_stops_during_a_build(own_server, number):
    ask(own_server, "/files?name=log.csv", LOG)
    ask(own_server, "/do/build", b"")
    wait_for(lambda: json.loads(ask(own_server, "/progress")[1])["done"] > 0.1)
    everyone = descendants(own_server.process)
    own_server.process.send_signal(number)
    assert own_server.process.wait(30) == (0 if number == signal.SIGINT else -9)
    assert everyone and have_ended(everyone) and not list(own_server.temporary.iterdir())


def test_a_dropped_file_replaces_the_example(empty):
    assert "repairs.csv" in ask(empty, "/do/example", b'{"value": "repair-times"}')[1]
    page = ask(empty, "/files?name=log.csv", LOG)[1]
    assert "repairs.csv" not in page and "of 4 in log.csv" in page
