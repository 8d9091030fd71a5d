"""Getting ECMWF's open forecast: one connection at a time, and only the fields needed."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import requests
from ecmwf.opendata import Client

from seaweigh.errors import InputError, SeaweighError
from seaweigh.fetch.forecast import VARIABLES, ForecastRequest
from seaweigh.fetch.transfers import (
    TIMEOUT_S,
    Tell,
    TransferError,
    finish,
    patiently,
    status_of,
    unfinished,
)

_SETTING = "SEAWEIGH_FORECAST_SOURCE"
# After so many files have used up their tries, the service is taken to be down.
_MOST_FAILURES = 3


class _UnservedError(Exception):
    """A request has used up its tries. The cause is its last failure."""


def download_forecast(
    wanted: Sequence[ForecastRequest], folder: Path, tell: Tell
) -> dict[str, str]:
    """Get each request's file, and return why some were not got, by their names."""
    failures: dict[str, str] = {}
    absent: set[float] = set()
    for request in wanted:
        if request.run not in absent:
            # ECMWF's own server keeps only the last few days of runs.
            client = _client(os.environ.get(_SETTING) or ("ecmwf" if request.latest else "aws"))
            try:
                _transfer(client, request, folder)
                tell(f"Got {request.file}")
                continue
            except (TransferError, requests.RequestException, _UnservedError) as error:
                cause = error.__cause__ if isinstance(error, _UnservedError) else error
                assert isinstance(cause, Exception)
                if status_of(cause) != 404:
                    failures[request.file] = str(cause)
                    if len(failures) < _MOST_FAILURES:
                        continue
                    raise SeaweighError(
                        f"the forecast at {client.url} is not served now ({cause}); run this again "
                        f"later, or set {_SETTING} to ecmwf, aws or google"
                    ) from None
                absent.add(request.run)
            finally:
                client.session.close()
        failures[request.file] = "its run is not on the server, or not yet all of it"
    return failures


def _client(source: str) -> Any:
    try:
        # Every mirror serves one range of bytes at a time, and only some serve more.
        client = Client(
            source,
            maximum_retries=1,
            source_accept_ranges=True,
            source_accept_multiple_ranges=False,
        )
    except ValueError:
        raise InputError(f"{_SETTING} is {source!r}; give ecmwf, aws, google or a URL") from None
    send = client.session.request

    def answered(*arguments: Any, **options: Any) -> Any:
        """The client sets no time limit, and would wait for ever on a silent server."""
        response = send(*arguments, **options | {"timeout": TIMEOUT_S})
        response.raise_for_status()
        return response

    def patient(*arguments: Any, **options: Any) -> Any:
        """A busy mirror refuses some requests of nearly every file, so each is tried again."""
        try:
            return patiently(partial(answered, *arguments, **options))
        except requests.RequestException as error:
            raise _UnservedError from error

    client.session.request = patient
    return client


def _transfer(client: Any, request: ForecastRequest, folder: Path) -> None:
    """A field at a time, since the client gets any further range of bytes outside its session."""
    part, piece = (unfinished(folder, request, end) for end in (".part", ".field"))
    try:
        with part.open("wb") as file:
            for name, stream in VARIABLES.items():
                body = request.body() | {"param": name, "stream": stream}
                patiently(partial(_retrieve, client, body, piece))
                file.write(piece.read_bytes())
        finish(part, folder, request)
    finally:
        part.unlink(missing_ok=True)
        piece.unlink(missing_ok=True)


def _retrieve(client: Any, body: dict[str, Any], path: Path) -> None:
    try:
        client.retrieve(body, str(path))
    except (AssertionError, ValueError, KeyError) as error:  # its checks of the index and the size
        raise TransferError(str(error) or "the answer is not as its index says") from None
