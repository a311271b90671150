"""HTTP, server-sent events, and the errors that they raise."""

from __future__ import annotations

import contextlib
import http.client
import json
import urllib.error
import urllib.parse
import urllib.request
from dataclasses import dataclass, field
from typing import Any, Iterable, Iterator, Mapping

Json = dict[str, Any]


class DeltaplanError(Exception):
    """The base of this package's errors."""


class Unreachable(DeltaplanError):
    """No answer came from the server."""


class Refused(DeltaplanError):
    """The server answered with an error. `problem` is all that it said, and `code` is stable."""

    def __init__(self, problem: Json) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status: int = problem["status"]
        self.code: str = problem.get("code", "")
        self.field: str | None = problem.get("field")
        self.nearest_free: list[float] | None = problem.get("nearest_free")

    def __str__(self) -> str:
        return f"{self.problem['detail']} ({self.code or self.status})"


@dataclass(frozen=True)
class Event:
    id: str
    name: str
    data: Json


def _read_problem(error: urllib.error.HTTPError) -> Json:
    """A proxy's errors are not JSON."""
    problem: Json = {"status": error.code, "detail": f"The server answered: {error.reason}"}
    with error, contextlib.suppress(ValueError, TypeError, OSError, http.client.HTTPException):
        problem.update(json.load(error))
    return problem


def _query_text(value: object) -> str:
    if isinstance(value, bool):
        return json.dumps(value)
    return ",".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)


@dataclass(frozen=True)
class Transport:
    url: str
    token: str | None = field(repr=False)
    timeout: float

    @contextlib.contextmanager
    def open(self, method: str, *path: str, query: Mapping[str, object] | None = None,
             body: bytes | Iterable[bytes] | None = None,
             headers: Mapping[str, str] | None = None) -> Iterator[http.client.HTTPResponse]:
        url = "/".join([self.url.rstrip("/"), "v1", *(urllib.parse.quote(part, safe="") for part in path)])
        options = {name: _query_text(value) for name, value in (query or {}).items() if value is not None}
        if options:
            url += "?" + urllib.parse.urlencode(options, quote_via=urllib.parse.quote)
        request = urllib.request.Request(url, body, dict(headers or {}), method=method)
        if self.token:
            request.add_unredirected_header("Authorization", f"Bearer {self.token}")
        try:
            with urllib.request.urlopen(request, timeout=self.timeout) as response:
                yield response
        except urllib.error.HTTPError as error:
            raise Refused(_read_problem(error)) from None
        except (OSError, http.client.HTTPException) as error:
            raise Unreachable(f"No answer from {self.url}: {getattr(error, 'reason', error)}") from error

    def json(self, method: str, *path: str, **options: Any) -> Json:
        with self.open(method, *path, **options) as response:
            body = response.read()
        try:
            return dict(json.loads(body)) if body else {}
        except (ValueError, TypeError):
            raise Unreachable(f"{self.url} does not answer as a deltaplan server does.") from None


def read_events(lines: Iterable[bytes]) -> Iterator[Event]:
    """The whole events of a stream. One that the stream's end cuts short is dropped."""
    fields: dict[bytes, bytes] = {}
    for line in lines:
        if line not in (b"\n", b"\r\n"):
            name, _, value = line.partition(b":")
            fields[name] = value.strip()
            continue
        if b"data" in fields:
            yield Event(fields[b"id"].decode(), fields[b"event"].decode(), json.loads(fields[b"data"]))
        fields = {}
