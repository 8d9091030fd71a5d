"""What every download shares: trying again, and giving a file its name only once it is whole."""

from __future__ import annotations

import io
import logging
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TypeVar

import eccodes
import requests
from tenacity import RetryCallState, Retrying, retry_if_exception, stop_after_attempt

from seaweigh.fetch.plan import UNFINISHED, Request

TIMEOUT_S = 60
# The waits before each further try, unless the service names a longer one. A forecast takes a
# thousand requests, and with so many tries all succeed though a mirror refuses two in five.
PAUSES_S = (1.0, 2.0, 4.0, 8.0, 15.0, 30.0, 30.0, 60.0, 60.0, 60.0, 60.0)
_PASSING = (408, 429, 500, 502, 503, 504)
_Result = TypeVar("_Result")

Tell = Callable[[str], None]


class TransferError(Exception):
    """What arrived is not what was asked for."""


def status_of(error: Exception) -> int | None:
    """The HTTP status behind an error, if a service answered."""
    response = getattr(error, "response", None)
    return None if response is None else int(response.status_code)


def patiently(call: Callable[[], _Result]) -> _Result:
    """Call a client, and again after a broken transfer or an answer that means "later"."""
    attempts = stop_after_attempt(len(PAUSES_S) + 1)
    retrying = Retrying(
        stop=attempts, wait=_pause, retry=retry_if_exception(_passing), reraise=True
    )
    return retrying(_hushed()(call))


def _passing(error: BaseException) -> bool:
    lasting = requests.exceptions.SSLError | requests.exceptions.InvalidURL
    if isinstance(error, lasting) or not isinstance(
        error, requests.RequestException | TransferError
    ):
        return False
    return status_of(error) in (None, *_PASSING)


def _pause(state: RetryCallState) -> float:
    response = getattr(state.outcome and state.outcome.exception(), "response", None)
    asked = "" if response is None else response.headers.get("Retry-After", "")
    usual = PAUSES_S[min(state.attempt_number, len(PAUSES_S)) - 1]
    return max(usual, int(asked) if asked.isdecimal() else 0)


def unfinished(folder: Path, request: Request, suffix: str) -> Path:
    """A place for work on a request."""
    (folder / UNFINISHED).mkdir(parents=True, exist_ok=True)
    return (folder / UNFINISHED / request.file).with_suffix(suffix)


def finish(part: Path, folder: Path, request: Request) -> None:
    """Give a download its name if it has every field; or else delete it."""
    count = 0
    with part.open("rb+") as file:
        with suppress(eccodes.CodesInternalError):
            count = eccodes.codes_count_in_file(file)
        os.fsync(file.fileno())
    if count != request.fields:
        part.unlink()
        raise TransferError(f"it came with {count} whole fields, and not {request.fields}")
    os.replace(part, folder / request.file)


def tidy(folder: Path) -> None:
    """Remove the place for unfinished work, if there is none."""
    with suppress(OSError):
        (folder / UNFINISHED).rmdir()


@contextmanager
def _hushed() -> Iterator[None]:
    """The clients print, warn and log what a service says, which may quote a key."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        unseen = io.StringIO()
        with (
            redirect_stdout(unseen),
            redirect_stderr(unseen),
            warnings.catch_warnings(action="ignore"),
        ):
            yield
    finally:
        logging.disable(before)
