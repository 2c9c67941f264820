"""An archive on the loopback address that can be told to misbehave."""

import contextlib
import functools
import http.server
import threading
from pathlib import Path

ERROR_PAGE = b"<html><body>The archive is down for maintenance.</body></html>"


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        queues = (q for ending, q in self.server.faults.items() if self.path.endswith(ending) and q)
        fault = next(queues, [None]).pop(0)
        if fault is None:
            super().do_GET()
        elif isinstance(fault, int):
            self.send_error(fault)
        elif fault == "stall":
            self.server.closing.wait(5)
        elif fault == "error page":
            self.reply(ERROR_PAGE, len(ERROR_PAGE))
        else:
            whole = Path(self.translate_path(self.path)).read_bytes()
            self.reply(whole[:-100], {"cut": len(whole), "cut, with no length": None}[fault])

    def reply(self, body, length):
        self.send_response(200)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(folder):
    """Serve a folder. ``faults`` maps a path's ending to what its next requests get."""
    handler = functools.partial(Handler, directory=str(folder))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/"
        server.requests, server.faults, server.closing = [], {}, threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
