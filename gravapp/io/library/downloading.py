"""Fetching a catalogued file through pooch, which checks it and keeps nothing of a failed attempt.

This is the program's only use of the network.
"""

import os
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO
from urllib.parse import quote, urlsplit

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run

from . import store
from .catalogue import Entry

if TYPE_CHECKING:
    from requests import RequestException, Response

MIRROR_VARIABLE = "GRAVAPP_MODEL_MIRROR"
# In seconds: how long a server may be silent, and how often progress is reported.
_TIMEOUT = 60.0
_POLL = 0.05
# In seconds: a partial file this old was left by a program that was killed.
_ABANDONED_AFTER = 3600.0
_CHUNK_BYTES = 2**16


def address_of(entry: Entry) -> str:
    """At its publisher's, unless the user has named a mirror."""
    if mirror := os.environ.get(MIRROR_VARIABLE):
        return f"{mirror.rstrip('/')}/{quote(entry.file_name)}"
    return entry.address


def host_of(entry: Entry) -> str:
    address = address_of(entry)
    if address.startswith("doi:"):
        return "zenodo.org"  # all of the catalogue's DOIs lead there
    try:
        return urlsplit(address).hostname or address
    except ValueError:
        return address


def download(entry: Entry, run: Run) -> Path:
    """An intact copy is kept as it is, and a damaged one is replaced."""
    path = store.path_of(entry)
    if store.is_intact(entry, run.quiet()):
        return path
    unfinished = path.parent / ".unfinished"
    _discard_abandoned(unfinished)
    try:
        os.replace(_retrieve(entry, unfinished, run), path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None
    finally:
        with suppress(OSError):  # another download may be using it
            unfinished.rmdir()
    return path


def _discard_abandoned(unfinished: Path) -> None:
    with suppress(OSError):
        for path in unfinished.iterdir():
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                path.unlink()


def _retrieve(entry: Entry, folder: Path, run: Run) -> str:
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")  # or it announces each download on standard error
    transfer = _Transfer(run)
    try:
        return pooch.retrieve(
            address_of(entry),
            known_hash=f"sha256:{entry.sha256}",
            fname=entry.file_name,
            path=folder,
            downloader=transfer,  # type: ignore[arg-type]  # pooch's protocol also names check_only, unused here
        )
    except requests.RequestException as error:
        problem = _network_problem(error, host_of(entry))
    except (ValueError, KeyError) as error:
        if transfer.is_finished:
            problem = f"what {host_of(entry)} sent has the wrong checksum, and was discarded. Try again later"
        else:  # from looking up a DOI
            problem = f"its address could not be looked up ({error})"
    raise InputError(f"{entry.name} was not downloaded: {problem}.")


def _network_problem(error: "RequestException", host: str) -> str:
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        status = error.response.status_code
        advice = "The file may have moved" if status in (404, 410) else "Try again later"
        return f"{host} answered with error {status}. {advice}"
    if isinstance(error, exceptions.SSLError):
        return f"no secure connection to {host} could be made. Check the computer's date and any proxy"
    if isinstance(error, exceptions.ChunkedEncodingError):
        return f"the connection to {host} broke off. Try again"
    if isinstance(error, exceptions.ConnectionError | exceptions.Timeout):
        return f"{host} cannot be reached. Are you offline? Bundled and downloaded models need no network"
    return f"the request failed ({error})"


class _Transfer:
    """A downloader for pooch that can be cancelled at once, even while the server is silent.

    pooch's own downloader runs on a thread apart, and writes into a file that the caller holds. A caller who gives
    up closes that file, which ends the thread at its next write.
    """

    def __init__(self, run: Run) -> None:
        self.is_finished = False
        self._run = run
        self._responses: list[Response] = []

    def __call__(self, address: str, scratch: str, _registry: object) -> None:
        ending: Future[None] = Future()
        with open(scratch, "wb") as file:
            threading.Thread(target=self._receive, args=(address, file, ending), name="download", daemon=True).start()
            while not wait([ending], timeout=_POLL).done:
                self._run.report(self._fraction(file.tell()))
            ending.result()
        self._run.report(1.0)
        self.is_finished = True

    def _fraction(self, received_bytes: int) -> float:
        """0 while the size is unknown."""
        length = self._responses[-1].headers.get("Content-Length", "") if self._responses else ""
        if not length.isdecimal() or int(length) == 0:
            return 0.0
        return min(received_bytes / int(length), 1.0)

    def _receive(self, address: str, file: BinaryIO, ending: Future[None]) -> None:
        import pooch

        def keep(response: "Response", **_: object) -> None:
            self._responses.append(response)

        downloader = pooch.DOIDownloader if address.startswith("doi:") else pooch.HTTPDownloader
        try:
            downloader(chunk_size=_CHUNK_BYTES, timeout=_TIMEOUT, hooks={"response": keep})(address, file, None)
        except Exception as error:
            ending.set_exception(error)
        else:
            ending.set_result(None)
        finally:
            for response in self._responses:
                response.close()
