"""Compressed files, known by their first bytes and unpacked within a limit."""

from __future__ import annotations

import bz2
import gzip
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from seaweigh.errors import InputError
from seaweigh.files.sizes import require_size
from seaweigh.files.text import read_bytes

ZIP = b"PK\x03\x04"
_FAULTS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


@contextmanager
def unpacked(path: Path, suffixes: tuple[str, ...]) -> Iterator[list[Path]]:
    """Temporary copies of what a gzip, bzip2 or zip file holds; any other file is itself.

    From a zip archive come the members with one of ``suffixes``.
    """
    head = read_bytes(path, 4)
    if not head.startswith((b"BZh", b"\x1f\x8b", ZIP)):
        yield [path]
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            if head == ZIP:
                files = _unzip(path, Path(folder), suffixes)
            else:
                with bz2.open(path) if head.startswith(b"BZh") else gzip.open(path) as stream:
                    files = [_copy(stream, Path(folder) / path.name)]
        except InputError:
            raise
        except _FAULTS as error:
            raise InputError(f"cannot be unpacked ({error}); fetch it again") from None
        yield files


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


def _copy(stream: IO[bytes] | io.BufferedIOBase, target: Path) -> Path:
    with target.open("wb") as file:
        while block := stream.read(1 << 20):
            require_size("UNPACKED", file.tell() + len(block), "unpacked, the archive")
            file.write(block)
    return target
