"""Only the owner's page gets in. Every request here goes to a server that the test has started."""

import json
from http.client import HTTPConnection
from urllib.parse import quote, urlsplit

import pytest

from marker_compact.model import limits
from marker_compact.workbench.actions import ACTIONS, DOWNLOADS
from marker_compact.workbench.serving import Serving
from workbench.patterns import SQUARES
from workbench.users import Desk

ROUTES = [
    *(("GET", path) for path in ("", "page/main.js", "state", "events", "patterns", "markers", "picture.svg")),
    *(("POST", path) for path in ("stop", "drag", "do/cancel", "upload/open", "download/drawing")),
]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Serving(Desk(tmp_path_factory.mktemp("guard"), SQUARES).bench) as serving:
        yield serving


def ask(served, method, path, body=b"{}", token=None, **headers):
    address = urlsplit(served.address)
    connection = HTTPConnection(address.hostname, address.port, timeout=120)
    connection.request(method, (token or address.path) + path, body if method == "POST" else None, headers)
    with connection.getresponse() as response:
        answer = response.status, response.headers, response.read()
    connection.close()
    return answer


@pytest.mark.parametrize(
    "foreign",
    [
        {"token": "/"},
        {"token": "/" + "x" * 32 + "/"},
        {"Host": "example.invalid"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_every_route_refuses_a_request_that_is_not_the_owners(served, foreign):
    assert {ask(served, method, path, **foreign)[0] for method, path in ROUTES} == {403}
    assert served.bench.finished is None


def test_the_owner_gets_a_page_that_can_load_only_its_own_files(served):
    status, headers, _ = ask(served, "GET", "", Origin=served.address.rsplit("/", 2)[0])
    assert status == 200
    assert "default-src 'none'; script-src 'self'" in headers["Content-Security-Policy"]
    assert urlsplit(served.address).hostname == "127.0.0.1"


def test_no_file_but_the_pages_own_is_served(served, tmp_path):
    (other := tmp_path / "other.js").write_text("mine")
    for name in ("../server.py", "..%2Fserver.py", quote(str(other), safe="")):
        assert ask(served, "GET", f"page/{name}")[0] == 404


def test_an_upload_over_the_limit_is_refused_whether_or_not_it_states_its_length(served, monkeypatch):
    status, _, body = ask(served, "POST", "upload/open", b"", **{"Content-Length": str(limits.FILE_BYTES + 1)})
    assert (status, "100 MB" in body.decode()) == (413, True)
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert ask(served, "POST", "upload/open", iter([bytes(600), bytes(600)]))[0] == 413


@pytest.mark.parametrize("value", [None, -1, 0, 1e999, "x", "\ud800", [], [[0, 0], [0, 0]], {"x": "y"}], ids=ascii)
def test_no_value_makes_an_action_fail_without_a_reason(served, value):
    names = (
        "piece material to at line edge corners degrees name text cuts typed size count unit mode question id values"
    )
    body = json.dumps(dict.fromkeys([*names.split(), "format", "export", "pattern", "remnant", "flaw"], value)).encode()
    paths = [*(f"do/{name}" for name in ACTIONS.keys() - {"done", "cancel", "yardage"}), "drag"]
    for path in sorted([*paths, *(f"download/{name}" for name in DOWNLOADS)]):
        assert ask(served, "POST", path, body)[0] in (200, 400, 422), path
