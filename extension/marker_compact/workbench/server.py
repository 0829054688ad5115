"""The workbench's addresses. Each hands over to the bench, off the server's own thread."""

import asyncio
import json
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from marker_compact.model import limits
from marker_compact.read.formats.picture import PNG
from marker_compact.workbench.actions import ACTIONS, DOWNLOADS, LOOKS, UPLOADS, drag
from marker_compact.workbench.bench import Bench, Lacking
from marker_compact.workbench.guard import DRAWING_POLICY, Guard
from marker_compact.workbench.history import File
from marker_compact.workbench.presence import Presence
from marker_compact.workbench.values import BadRequest, Values, parse_values
from marker_compact.workbench.views.markers import progress_json
from marker_compact.workbench.views.pattern import picture
from marker_core import MarkerError

PAGE = Path(__file__).parent / "page"
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
"""Stated here, as the registry of a Windows computer may call a script plain text, which no browser then runs."""
MOST_ACTION_BYTES = 1_000_000
LONGEST_FILE_NAME = 120
TICK_SECONDS = 0.05
PROGRESS_SECONDS = 0.25
"""Drawing takes time from the search, so a better marker is shown no more often than this."""
NOT_UNDERSTOOD = "The workbench did not understand that, and nothing was changed. Reload the page, and try again."

Endpoint = Callable[[Request], Awaitable[Response]]


def application(bench: Bench, presence: Presence, token: str, port: int) -> ASGIApp:
    site = _Site(bench, presence)
    routes = [
        Route("/", _page),
        Route("/page/{name}", _page),
        Route("/events", site.events),
        Route("/state", site.state),
        Route("/patterns", site.answering(site.patterns)),
        Route("/markers", site.answering(site.markers)),
        Route("/picture.svg", site.answering(site.picture)),
        Route("/photograph", site.answering(site.photograph)),
        Route("/stop", site.stop, methods=["POST"]),
        Route("/drag", site.answering(site.drag), methods=["POST"]),
        Route("/look/{what}", site.answering(site.look), methods=["POST"]),
        Route("/do/{action}", site.answering(site.act), methods=["POST"]),
        Route("/upload/{purpose}", site.answering(site.upload), methods=["POST"]),
        Route("/download/{what}", site.answering(site.download), methods=["POST"]),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)


async def _page(request: Request) -> Response:
    files = {path.name: path for path in PAGE.iterdir() if path.suffix in TYPES}
    path = _named(files, request.path_params.get("name", "index.html"))
    return Response(path.read_bytes(), media_type=TYPES[path.suffix])


def _named(table: dict[str, Any], name: str) -> Any:
    if name not in table:
        raise HTTPException(404)
    return table[name]


async def _body(request: Request, limit: int) -> bytes:
    too_large = HTTPException(413, f"That is larger than {limit / 1e6:g} MB, which is the most that is read.")
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


async def _values(request: Request) -> Values:
    return parse_values(await _body(request, MOST_ACTION_BYTES))


def _event(name: str, data: object) -> str:
    return f"event: {name}\ndata: {json.dumps(data)}\n\n"


def _json(data: object, status: int = 200) -> Response:
    """In ASCII, as a file's name need not be valid Unicode."""
    return Response(json.dumps(data), status, media_type=JSONResponse.media_type)


class _Site:
    def __init__(self, bench: Bench, presence: Presence) -> None:
        self._bench, self._presence = bench, presence

    def answering(self, endpoint: Endpoint) -> Endpoint:
        """Every failure becomes a sentence for the page."""

        async def answer(request: Request) -> Response:
            try:
                return await endpoint(request)
            except MarkerError as error:
                lacks = error.lacks if isinstance(error, Lacking) else None
                return _json({"error": self._bench.wording.refusal(error), "lacks": lacks}, 422)
            except HTTPException as error:
                return _json({"error": error.detail}, error.status_code)
            except (BadRequest, ClientDisconnect) as error:
                return _json({"error": NOT_UNDERSTOOD, "detail": str(error)}, 400)
            except Exception as error:
                logging.getLogger(__name__).exception("%s failed", request.url.path.rpartition("/")[2])
                words = f"That failed through a fault in Compact Marker ({error!r}). Your work is as it was."
                return _json({"error": words}, 500)

        return answer

    async def state(self, request: Request) -> Response:
        return _json(self._bench.state)

    async def patterns(self, request: Request) -> Response:
        return _json(self._bench.shown.patterns)

    async def markers(self, request: Request) -> Response:
        return _json(self._bench.shown.markers)

    async def picture(self, request: Request) -> Response:
        pattern = self._bench.project.pattern(request.query_params.get("pattern", ""))
        headers = {"Content-Security-Policy": DRAWING_POLICY}
        return Response(await run_in_threadpool(picture, pattern.reading), headers=headers, media_type=TYPES[".svg"])

    async def photograph(self, request: Request) -> Response:
        """That of a pattern, or else the one that waits for its rectangle."""
        bench, pattern = self._bench, request.query_params.get("pattern")
        source = bench.now.sources.get(pattern) if pattern else bench.waiting and bench.waiting.source
        if not source or not source.is_a_picture:
            raise HTTPException(404)
        return Response(source.file.data, media_type="image/png" if source.file.data.startswith(PNG) else "image/jpeg")

    async def stop(self, request: Request) -> Response:
        self._bench.activity.stop.set()
        return _json({})

    async def drag(self, request: Request) -> Response:
        return _json(await run_in_threadpool(self._bench.look, drag, await _values(request)))

    async def look(self, request: Request) -> Response:
        question = _named(LOOKS, request.path_params["what"])
        return _json(await run_in_threadpool(self._bench.look, question, await _values(request)))

    async def act(self, request: Request) -> Response:
        action = _named(ACTIONS, request.path_params["action"])
        await run_in_threadpool(self._bench.do, action, await _values(request))
        return _json(self._bench.state)

    async def upload(self, request: Request) -> Response:
        action = _named(UPLOADS, request.path_params["purpose"])
        name = unquote(request.headers.get("file-name", "")).replace("\\", "/").rpartition("/")[2]
        file = File(name[-LONGEST_FILE_NAME:] or "pattern", await _body(request, limits.FILE_BYTES))
        target = request.query_params.get("for", "")
        await run_in_threadpool(self._bench.do, lambda bench, file: action(bench, file, target), file)
        return _json(self._bench.state)

    async def download(self, request: Request) -> Response:
        maker = _named(DOWNLOADS, request.path_params["what"])
        file = await run_in_threadpool(self._bench.look, maker, await _values(request))
        headers = {"File-Name": quote(file.name, errors="replace"), "Content-Disposition": "attachment"}
        return Response(file.data, headers=headers, media_type="application/octet-stream")

    async def events(self, request: Request) -> Response:
        return StreamingResponse(self._changes(), media_type="text/event-stream")

    async def _changes(self) -> AsyncIterator[str]:
        bench, clock = self._bench, asyncio.get_running_loop().time
        state: object = None
        doing: object = {}
        best_sent: object = ()
        sent_at = 0.0
        with self._presence.page_open():
            while True:
                last_round = self._presence.closing
                # Read before the state, so that the end of a search is never told ahead of its result.
                now_doing = bench.activity.as_json()
                if state is not bench.state:
                    state = bench.state
                    yield _event("state", state)
                if doing != now_doing:
                    doing = now_doing
                    yield _event("activity", doing)
                best = bench.activity.best
                if best and best is not best_sent and clock() - sent_at > PROGRESS_SECONDS:
                    best_sent, sent_at = best, clock()
                    yield _event("progress", await run_in_threadpool(progress_json, best, bench.wording))
                if last_round:
                    return
                await asyncio.sleep(TICK_SECONDS)
