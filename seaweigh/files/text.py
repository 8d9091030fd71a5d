"""Opening users' files, and decoding their text."""

from __future__ import annotations

import codecs
import glob
import os
from collections.abc import Iterable
from pathlib import Path

from seaweigh.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32's marks come first, because UTF-16's are their prefixes.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file's first ``count`` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def read_text(path: Path) -> str:
    """Decode a text file by its byte-order mark, else as UTF-8, else as Windows-1252.

    Numbers, dates and keys are ASCII in every code page, so the fallback cannot change them.
    """
    raw = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and raw[:2].count(0) == 1:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file; save it as plain text in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def find_files(patterns: Iterable[PathLike], folder: Path = Path()) -> list[Path]:
    """Resolve names and globs against a folder, in the order given, each file once."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        name = os.path.expanduser(pattern)
        if os.path.exists(folder / name) or not any(sign in name for sign in "*?["):
            matches = [folder / name]
            read_bytes(matches[0], 0)
        else:
            names = sorted(glob.glob(name, root_dir=folder, recursive=True))
            matches = [folder / match for match in names if (folder / match).is_file()]
            if not matches:
                raise InputError(f"{folder / name}: no file matches; check the pattern")
        for match in matches:
            found.setdefault(match.resolve(), match)
    return list(found.values())
