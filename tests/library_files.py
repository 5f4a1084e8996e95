"""A mirror of the model library on loopback, and small files to put on it. No real address is ever contacted."""

import hashlib
import socket
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np

from gravapp.io.library import catalogue

LOOPBACK = "127.0.0.1"
# Unnormalised, under a radius and a GM in km, as the catalogue has Titan-Durante2019.
TITAN_J2 = 33.089e-6
TITAN = (
    "2575.0, 8978.1383\n0, 0, 1, 0, 0, 0\n1, 0, 0, 0, 0, 0\n1, 1, 0, 0, 0, 0\n"
    + f"2, 0, {-TITAN_J2}, 0, 6e-7, 0\n2, 1, 0, 0, 0, 0\n2, 2, 10.385e-6, 0, 8e-8, 6e-8\n"
    + "".join(f"{n}, {m}, 0, 0, 0, 0\n" for n in (3, 4, 5) for m in range(n + 1))
).encode()


def shape_bshc(radius, c20=0.0):
    """To degree 2."""
    return np.array([0, 2, radius, 0, 0, c20, 0, 0, *[0] * 6], "<f8").tobytes()


class Mirror:
    """`behaviour` is "serve", "stall" or "break off" half way, or "stay silent" from the start."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.files = {}
        self.requests = []
        self.behaviour = "serve"
        self.resume = threading.Event()
        self.address = ""
        self._entries = list(catalogue.entries())
        self._monkeypatch = monkeypatch
        monkeypatch.setattr(catalogue, "entries", lambda: tuple(self._entries))

    def publish(self, name, content, **changes):
        """The entry keeps all that the catalogue says of it, but takes this content's checksum."""
        entry = catalogue.entry_named(name)
        published = replace(entry, sha256=hashlib.sha256(content).hexdigest(), **changes)
        self._entries[self._entries.index(entry)] = published
        self.files[published.file_name] = content
        return published

    def preinstall(self, name, content, **changes):
        entry = self.publish(name, content, **changes)
        self.folder.mkdir(exist_ok=True)
        (self.folder / entry.file_name).write_bytes(content)
        return self.folder / entry.file_name

    def go_offline(self):
        with socket.socket() as closed:
            closed.bind((LOOPBACK, 0))
            self._monkeypatch.setenv("GRAVAPP_MODEL_MIRROR", f"http://{LOOPBACK}:{closed.getsockname()[1]}")

    def left_on_disk(self):
        return sorted(path.name for path in self.folder.rglob("*"))


def _handler_for(mirror):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mirror.requests.append(self.path)
            content = mirror.files.get(self.path.lstrip("/"))
            if content is None:
                self.send_error(404)
                return
            if mirror.behaviour == "stay silent":
                mirror.resume.wait(30)
            with suppress(ConnectionError):
                self.send_response(200)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content[: len(content) // 2])
                if mirror.behaviour == "stall":
                    mirror.resume.wait(30)
                if mirror.behaviour != "break off":
                    self.wfile.write(content[len(content) // 2 :])

        def log_message(self, *arguments):
            pass

    return Handler


@contextmanager
def running_mirror(folder, monkeypatch):
    look_up = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host == LOOPBACK, f"a test must not reach {host}"
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    mirror = Mirror(folder, monkeypatch)
    with ThreadingHTTPServer((LOOPBACK, 0), _handler_for(mirror)) as server:
        mirror.address = f"http://{LOOPBACK}:{server.server_port}"
        monkeypatch.setenv("GRAVAPP_MODELS", str(folder))
        monkeypatch.setenv("GRAVAPP_MODEL_MIRROR", mirror.address)
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield mirror
        finally:
            mirror.resume.set()
            server.shutdown()
            for thread in threading.enumerate():
                if thread.name == "download":
                    thread.join()
