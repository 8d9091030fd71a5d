"""Opening users' files, and decoding their text."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from seaweigh.errors import InputError
from seaweigh.files.inputs import note_input
from seaweigh.files.sizes import require_size

PathLike = str | os.PathLike[str]

# What spreadsheets and editors save. Among all code pages a short table could pass for any, and
# numbers, dates and keys are ASCII in each.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\u2018\u2019\u2032\u00b4\u02b9\u02bc", "'")
    | dict.fromkeys("\u201c\u201d\u2033\u02ba", '"')
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060", "")
    | dict(
        zip(
            "\uff0b\uff0e\uff10\uff11\uff12\uff13\uff14\uff15\uff16\uff17\uff18\uff19",
            "+.0123456789",
            strict=True,
        )
    )
)


def plain_signs(text: str) -> str:
    """Text with ASCII for typographic dashes, quotes, primes and digits; no invisible marks."""
    return text if text.isascii() else text.translate(_SIGNS)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file's first ``count`` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            note_input(path)
            if count < 0:
                require_size("TABLE", os.fstat(file.fileno()).st_size, f"{path}: the file")
            return file.read(count)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def encoding_of(path: Path, raw: bytes) -> str:
    """The encoding of a file's bytes."""
    import chardet

    encoding = chardet.detect(raw, include_encodings=_ENCODINGS, max_bytes=len(raw) + 1)["encoding"]
    if encoding is None:
        raise InputError(f"{path}: this is not a text file; save it as plain text in UTF-8")
    return encoding


def read_text(path: Path) -> str:
    """A text file, with plain line ends."""
    raw = read_bytes(path).removesuffix(b"\x1a")  # DOS's end of file
    text = raw.decode(encoding_of(path, raw), errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file; save it as plain text in UTF-8")
    text = text.replace("\ufeff", "")  # files joined end to end keep their marks
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
