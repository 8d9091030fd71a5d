"""AIS as it is received, in NMEA 0183 sentences, turned into a table. It needs pyais."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError, missing_extra
from seaweigh.files.cells import Reading, Row
from seaweigh.files.text import encoding_of, read_bytes
from seaweigh.tracks.table import NO_MESSAGE, numeric_time

# In the words of the Danish Maritime Authority.
_MOBILES = {4: "Base Station", 9: "SAR Airborne", 11: "Base Station", 21: "AtoN"}
_FIELDS = ("lat", "lon", "to_bow", "to_stern", "to_port", "to_starboard", "draught", "ship_type")
_HEADER = ["mmsi", "time", "kind of sender", *_FIELDS]
_HEAD_BYTES = 1 << 16
# A logger may put its own time before a sentence, or after it.
_LINE = re.compile(r"(.*?)((?:\\[^\\]*\\)?(?:![A-Z]{2}VD[MO]|\$PGHP),[^*]*\*[0-9A-Fa-f]{2})(.*)")
_UNIX_TIME = re.compile(r"(?<![\w.])1\d{9}(?:\d{3}|\.\d+)?(?![\w.])")


def is_nmea(path: Path) -> bool:
    """Whether a file starts with sentences of AIS, and not with a table that quotes them."""
    head = read_bytes(path, _HEAD_BYTES).replace(b"\0", b"").decode("latin-1")
    quoted = re.search(r"(?i)\blat", head.partition("\n")[0])
    return bool(re.search(r"![A-Z]{2}VD[MO],\d,\d,", head)) and not quoted


def nmea_reading(path: Path) -> Reading:
    """A row for each line. That of a message in several sentences is its last."""
    return Reading(partial(_rows, path))


def _rows(path: Path) -> Iterator[Row]:
    try:
        from pyais.exceptions import AISBaseException
        from pyais.queue import NMEAQueue
    except ImportError:
        raise missing_extra(f"{path}: AIS as NMEA", "formats") from None

    yield 0, _HEADER
    queue, heard, timed = NMEAQueue(), 0, False
    encoding = encoding_of(path, read_bytes(path, _HEAD_BYTES))
    with path.open(encoding=encoding, errors="replace") as file:
        for line, text in enumerate(file, 1):
            row = ["", "", NO_MESSAGE]
            if parts := _LINE.match(text):
                try:
                    queue.put_line(parts[2].encode())
                    message: Any = queue.get_or_none()
                    if message and message.is_valid:
                        row = _row(message, parts[1], parts[3])
                        heard, timed = heard + 1, timed or bool(row[1])
                except (AISBaseException, ValueError, LookupError):
                    pass  # counted, as a row of no message
            if text.strip():
                yield line, row
    if heard and not timed:
        raise InputError(
            f"{path}: the sentences have no times, which AIS does not send; log them with tag "
            "blocks, as in \\c:1710396000*hh\\, or with a time on each line"
        )


def _row(message: Any, before: str, after: str) -> list[str]:
    report = message.decode()
    values = [getattr(report, field, None) for field in _FIELDS]
    cells = ["" if each is None else str(getattr(each, "value", each)) for each in values]
    time = _time(message, before.strip(' \t,;|"[]\ufeff'), after)
    return [str(report.mmsi), time, _MOBILES.get(report.msg_type, ""), *cells]


def _time(message: Any, before: str, after: str) -> str:
    if message.tag_block:
        message.tag_block.init()
        if message.tag_block.receiver_timestamp:
            return numeric_time(str(message.tag_block.receiver_timestamp))
    if message.wrapper_msg:
        return f"{message.wrapper_msg.timestamp.isoformat()}Z"
    unix = _UNIX_TIME.search(before) or _UNIX_TIME.search(after)
    return numeric_time(unix[0] if unix else before or after.strip(' \t\n,;|"'))
