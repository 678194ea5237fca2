"""A stand-in for OSRM on 127.0.0.1, for the faults that the real one does not show on demand."""

import itertools
import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


def seconds(a, b):
    """From one (lon, lat) to another. Driving north takes longer."""
    north = b[1] - a[1]
    return round(6000 * (abs(b[0] - a[0]) + abs(north) * (2 if north > 0 else 1)), 1)


def reply(status, body=b"", **headers):
    """What to put into `Mock.faults`."""
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    lines = [f"HTTP/1.1 {status} X", "Connection: close", *map(": ".join, headers.items())]
    return "\r\n".join([*lines, f"Content-Length: {len(data)}", "", ""]).encode() + data


class Mock(ThreadingHTTPServer):
    """Each request takes the next of `faults`: bytes to send, a function, or None for no fault."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.faults, self.asked, self.limit = iter(()), [], 100
        self.closing = threading.Event()

    def always(self, fault):
        self.faults = itertools.repeat(fault)

    def answer(self, path):
        *_, service, _, _, places = urlsplit(path).path.split("/")
        at = [tuple(map(float, place.split(","))) for place in places.split(";")]
        query = dict(parse_qsl(urlsplit(path).query))
        rows, columns = (
            [at[int(n)] for n in query[side].split(";")] if side in query else at
            for side in ("sources", "destinations")
        )
        if len(rows) * len(columns) > self.limit**2:
            return reply(400, {"code": "TooBig", "message": "Too many coordinates"})
        if service == "route":
            legs = [
                {"duration": seconds(a, b), "steps": [{"geometry": {"coordinates": corners}}]}
                for a, b in itertools.pairwise(at)
                for corners in [[a, (b[0], a[1]), b]]
            ]
            return reply(200, {"code": "Ok", "routes": [{"legs": legs}]})
        durations = [[seconds(a, b) for b in columns] for a in rows]
        table = {"durations": durations, "distances": [[10 * s for s in row] for row in durations]}
        return reply(200, {"code": "Ok", "sources": [{"distance": 3}] * len(rows), **table})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        fault = next(self.server.faults, None)
        with suppress(OSError):
            if callable(fault):
                fault(self.wfile)
            else:
                self.wfile.write(self.server.answer(self.path) if fault is None else fault)


@contextmanager
def mock_server(tls=None):
    with Mock() as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.address = server.address.replace("http", "https")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
