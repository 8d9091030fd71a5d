"""Getting ERA5 from the Climate Data Store, whose requests wait in a queue as jobs."""

from __future__ import annotations

import json
import os
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import multiurl
import requests
from ecmwf.datastores import Client
from ecmwf.datastores.processing import LinkError, ProcessingFailedError

from seaweigh.errors import InputError, SeaweighError
from seaweigh.fetch.era5 import DATASET, Era5Request
from seaweigh.fetch.transfers import (
    TIMEOUT_S,
    Tell,
    TransferError,
    finish,
    patiently,
    status_of,
    unfinished,
)
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import write_text
from seaweigh.files.text import read_text

# The store limits each user's queue, and rejects the jobs beyond that. So fewer are then queued.
QUEUED_AT_ONCE = 4
_QUEUE_FULL = re.compile(r"(?i)queued requests|temporarily limited|too many (queued|active)")
# About three hours of asking, while the user's other jobs fill the queue.
_MOST_REJECTIONS = 100
# Between looks at the queue: at first, and at most, as in ECMWF's client.
LOOK_S, _LONGEST_LOOK_S = 1.0, 120.0
_SITE = "https://cds.climate.copernicus.eu"
# The prefix of each client's environment variables, the one that moves its file, and that file.
_SETTINGS = (
    ("ECMWF_DATASTORES", "ECMWF_DATASTORES_RC_FILE", "~/.ecmwfdatastoresrc"),
    ("CDSAPI", "CDSAPI_RC", "~/.cdsapirc"),
)
_CHUNK_BYTES = 1 << 16


@dataclass(frozen=True)
class Account:
    """The store's address and a user's key, and the ``place`` where they were found."""

    url: str
    key: str = field(repr=False)
    place: str

    @classmethod
    def find(cls) -> Account:
        """Where either of ECMWF's two clients looks."""
        for prefix, moved, usual in _SETTINGS:
            path = Path(os.environ.get(moved, usual)).expanduser()
            text = read_text(path) if path.is_file() else ""
            filed = dict(re.findall(r"(?m)^\s*(url|key)\s*:[ \t]*(.*?)\s*$", text))
            url = os.environ.get(f"{prefix}_URL") or filed.get("url")
            key = os.environ.get(f"{prefix}_KEY") or filed.get("key")
            if url and key:
                place = f"{prefix}_KEY" if os.environ.get(f"{prefix}_KEY") else str(path)
                if not re.fullmatch(r"[\w.~+/=-]+", key, re.ASCII):
                    raise InputError(
                        f"{place}: the key is not a personal access token; copy the one at "
                        f"{_SITE}/profile, with no quotes and no user number before it"
                    )
                if not re.fullmatch(r"https?://\S+", url):
                    raise InputError(f"{place}: the url is not an address; give {_SITE}/api")
                return cls(url.rstrip("/"), key, place)
        raise InputError(
            f"ERA5 needs a free account at {_SITE}; accept its licence there, and write these two "
            f"lines in ~/.cdsapirc:\nurl: {_SITE}/api\nkey: YOUR-PERSONAL-ACCESS-TOKEN"
        )

    def words(self, error: Exception) -> str:
        """An error on one line, without the key."""
        text = str(error).replace(self.key, "[key]")
        return " ".join(re.sub(r" for url: \S+", ".", text).split()).rstrip(".")


def download_era5(wanted: Sequence[Era5Request], folder: Path, tell: Tell) -> dict[str, str]:
    """Get each request's file, and return why some were not got, by their names.

    A job's number is kept on disk, so that a later run takes up its place in the queue, and its
    transfer where that broke off.
    """
    account = Account.find()
    client = patiently(
        lambda: Client(account.url, account.key, timeout=TIMEOUT_S, progress=False, maximum_tries=1)
    )
    jobs = [_Job(client, request, folder, tell) for request in wanted]
    jobs.sort(key=lambda job: job.number is None)
    failures, pause, at_once, rejections = {}, LOOK_S, QUEUED_AT_ONCE, 0
    while jobs:
        before = len(jobs)
        for job in list(jobs):
            if job.number is None and sum(each.number is not None for each in jobs) >= at_once:
                continue
            try:
                if not job.advance():
                    continue
            except (requests.RequestException, ProcessingFailedError, TransferError) as error:
                if _QUEUE_FULL.search(str(error)):
                    at_once = max(sum(each.number is not None for each in jobs), 1)
                    rejections += 1
                    if rejections == 1:
                        tell("The store's queue is full; waiting to ask again")
                    if rejections > _MOST_REJECTIONS:
                        raise SeaweighError(
                            "your queue at the Climate Data Store stays full "
                            f"({account.words(error)}); "
                            f"delete jobs at {_SITE}/requests, or run this again later"
                        ) from None
                    break
                _stop_if_hopeless(error, account, job)
                failures[job.request.file] = account.words(error)
            except (AssertionError, LookupError, LinkError):
                raise InputError(
                    f"{account.place}: {account.url} does not answer as the Climate Data Store "
                    f"does; give the url {_SITE}/api"
                ) from None
            jobs.remove(job)
        if len(jobs) == before:
            time.sleep(pause)
            pause = min(1.5 * pause, _LONGEST_LOOK_S)
        else:
            pause, rejections = LOOK_S, min(rejections, 1)
    return failures


def _stop_if_hopeless(error: Exception, account: Account, job: _Job) -> None:
    """Some failures would meet every other request too."""
    status, said = status_of(error), account.words(error)
    if job.transferring:
        return
    if status == 401:
        raise InputError(
            f"{account.place}: the Climate Data Store refuses the key ({said}); copy it again from "
            f"{_SITE}/profile"
        ) from None
    if status == 403 and "licen" in said.lower():
        raise InputError(
            f"the Climate Data Store refuses ERA5 ({said}); accept its licence at "
            f"{_SITE}/datasets/{DATASET}?tab=download, and run this again"
        ) from None
    if status == 404:
        raise InputError(
            f"{account.place}: {account.url} has no {DATASET} ({said}); give the url {_SITE}/api"
        ) from None
    if isinstance(error, requests.RequestException) and (not status or status >= 429):
        raise SeaweighError(
            f"the Climate Data Store at {account.url} does not serve now ({said}); run this "
            "again later, and it goes on from here"
        ) from None


class _Job:
    """One request, on its way from the queue to its file."""

    def __init__(self, client: Any, request: Era5Request, folder: Path, tell: Tell) -> None:
        self._client, self.request, self._folder, self._tell = client, request, folder, tell
        self._note, self._part = (unfinished(folder, request, end) for end in (".json", ".part"))
        self.number: str | None = None
        with suppress(OSError, ValueError, LookupError, TypeError):
            self.number = str(json.loads(self._note.read_bytes())["job"])
        self._inherited, self.transferring = self.number is not None, False
        self._remote: Any = None

    def advance(self) -> bool:
        """Submit it, or look at it, and take its file if that is ready. True once that is done."""
        self.transferring = False
        try:
            if self.number is None:
                self._submit()
            elif self._remote is None:
                self._remote = patiently(lambda: self._client.get_remote(self.number))
                self._tell(f"Taking up {self.request.file}")
            if not patiently(lambda: self._remote.results_ready):
                return False
            results = patiently(self._remote.get_results)
            self.transferring = True
            patiently(lambda: self._transfer(results.location, results.content_length))
        except (requests.HTTPError, ProcessingFailedError, TransferError) as error:
            if status_of(error) not in (None, 400, 403, 404, 410):
                raise
            self._forget()
            # The store keeps neither jobs nor their files for long.
            if not self._inherited:
                raise
            self._inherited = False
            return False
        self._forget()
        self._tell(f"Got {self.request.file}")
        return True

    def _submit(self) -> None:
        self._part.unlink(missing_ok=True)  # another job's file may differ
        self._remote = patiently(lambda: self._client.submit(DATASET, self.request.body()))
        self.number = self._remote.request_id
        write_text(self._note, json.dumps({"format_version": FORMAT_VERSION, "job": self.number}))
        self._tell(f"Queued {self.request.file}")

    def _transfer(self, url: str, size: int) -> None:
        """By the client's own downloader. The client itself would delete what has come so far."""
        if not self._part.exists() or self._part.stat().st_size < size:
            try:
                multiurl.download(
                    url,
                    target=str(self._part),
                    resume_transfers=True,
                    maximum_retries=0,
                    timeout=TIMEOUT_S,
                    chunk_size=_CHUNK_BYTES,
                )
            except AssertionError as error:  # its check of the size
                self._part.unlink(missing_ok=True)
                raise TransferError(error) from None
        if self._part.stat().st_size != size:
            self._part.unlink()
            raise TransferError(f"it did not come with its {size:,} bytes")
        finish(self._part, self._folder, self.request)

    def _forget(self) -> None:
        self.number = self._remote = None
        self._note.unlink(missing_ok=True)
        self._part.unlink(missing_ok=True)
