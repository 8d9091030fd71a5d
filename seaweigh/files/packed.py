"""Compressed files, known by their first bytes and unpacked within a limit."""

from __future__ import annotations

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from seaweigh.errors import InputError
from seaweigh.files.sizes import require_size
from seaweigh.files.text import read_bytes

ZIP = b"PK\x03\x04"


@contextmanager
def unpacked(path: Path, suffixes: tuple[str, ...]) -> Iterator[list[Path]]:
    """Temporary copies of what a gzip, bzip2, xz, Zstandard or zip file holds.

    Any other file is itself. From a zip archive come the members with one of ``suffixes``.
    """
    with tempfile.TemporaryDirectory() as folder:
        zipped = read_bytes(path, len(ZIP)) == ZIP
        try:
            files = (
                _unzip(path, Path(folder), suffixes) if zipped else [_opened(path, Path(folder))]
            )
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each library has errors of its own for a damaged file
            raise InputError(f"cannot be unpacked ({error}); fetch it again") from None
        yield files


def _opened(path: Path, folder: Path) -> Path:
    """The stream has no name, so that its bytes count: browsers unpack a file and keep its name."""
    from xopen import xopen

    # Zstandard may begin with a frame to be skipped, which xopen does not know.
    named = "zst" if read_bytes(path, 4)[1:] == b"\x2a\x4d\x18" else None
    with (
        path.open("rb") as file,
        open(file.fileno(), "rb", closefd=False) as raw,
        xopen(raw, "rb", threads=0, format=named) as stream,
    ):
        return path if stream is raw else _copy(stream, folder / path.name)


def _unzip(path: Path, folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return [path]
        members = [
            each
            for each in archive.infolist()
            if each.filename.lower().endswith(suffixes) and "__MACOSX" not in each.filename
        ]
        if not members:
            raise InputError(f"the archive has no {' or '.join(suffixes)} file; check the download")
        require_size("UNPACKED", sum(each.file_size for each in members), "unpacked, the archive")
        files = []
        for number, member in enumerate(members):
            (folder / str(number)).mkdir()
            with archive.open(member) as stream:
                files.append(_copy(stream, folder / str(number) / Path(member.filename).name))
        return files


def _copy(stream: IO[bytes], target: Path) -> Path:
    with target.open("wb") as file:
        while block := stream.read(1 << 20):
            require_size("UNPACKED", file.tell() + len(block), "unpacked, the archive")
            file.write(block)
    return target
