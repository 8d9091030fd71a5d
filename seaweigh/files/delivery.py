"""A command's result, which arrives in its folder whole or not at all.

The files are drafted in a hidden folder, and moved into place together. A record beside them has
each one's command and checksum, which tell seaweigh's files from the user's.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError
from seaweigh.files import swap
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.inputs import is_cached, require_not_input, was_read

RECORD = ".seaweigh.json"
_WORK = ".seaweigh-unfinished-"
_MOST_NAMED = 5

# By a file's path in the folder: its "command", and the "sha256" that it may have.
_Record = dict[str, dict[str, Any]]
_open: list[Delivery] = []


class Delivery:
    """The result of one command. What is written in ``drafts`` ends in ``folder``."""

    def __init__(self, folder: Path, command: str, force: bool) -> None:
        self.folder, self._command, self._force = folder, command, force
        self._root, self._as_typed = folder.resolve(), folder.absolute()
        self._work = self._root / f"{_WORK}{os.getpid()}"
        self.drafts = self._work / "new"
        self._absent = [each for each in (self._root, *self._root.parents) if not each.exists()]
        self._records = {each: _read_record(each) for each in (self._root, *self._root.parents)}
        self._handed_over = False
        shutil.rmtree(self._work, ignore_errors=True)  # of a killed process with this number

    def draft_of(self, path: Path) -> Path | None:
        """Where to write a file of the folder; None for a file elsewhere."""
        whole = path.absolute()
        if whole.is_relative_to(self._work):
            return path
        if whole.is_relative_to(self._as_typed) and not is_cached(path):
            require_not_input(path)
            return self.drafts / whole.relative_to(self._as_typed)
        return None

    @contextmanager
    def among_drafts(self) -> Iterator[None]:
        """Inside, the working directory is the folder as it will be."""
        try:
            self.drafts.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise unwritable(self.folder, error) from None
        with chdir(self.drafts):
            yield

    def require_free(self, names: Iterable[str]) -> None:
        """Refuse to replace or remove a file that is the user's."""
        taken = [name for name in names if os.path.lexists(self._root / name)]
        for name in taken:
            if (self._root / name).is_dir():
                raise InputError(f"{self.folder / name}: is a folder; choose another --out")
        if not self._force and (theirs := [name for name in taken if not self._is_ours(name)]):
            more = f" and {len(theirs) - _MOST_NAMED} more" if theirs[_MOST_NAMED:] else ""
            raise InputError(
                f"{', '.join(str(self.folder / name) for name in theirs[:_MOST_NAMED])}{more}: "
                "changed, or not written by seaweigh, so nothing is written; choose another "
                "--out, or add --force to lose what is there"
            )

    def _is_ours(self, name: str) -> bool:
        """Whether some record has it as it is, or it is the same as its draft."""
        path, draft = self._root / name, self.drafts / name
        known = [_checksum(draft)] if draft.is_file() else []
        for folder in path.parents:
            if folder not in self._records:
                self._records[folder] = _read_record(folder)
            entry = self._records[folder].get(path.relative_to(folder).as_posix(), {})
            known += entry.get("sha256", [])
        return not path.is_symlink() and _checksum(path) in known

    def deliver(self) -> None:
        """Put the drafts in place, and remove what is left of the command's earlier result."""
        drafts = sorted(each for each in self.drafts.rglob("*") if each.is_file())
        if not drafts:
            return
        new = {each.relative_to(self.drafts).as_posix(): _checksum(each) for each in drafts}
        record = {
            name: entry
            for name, entry in _read_record(self._root).items()
            if (self._root / name).is_file()
        }
        earlier = [name for name, entry in record.items() if entry["command"] == self._command]
        # A command that reads its own earlier result adds to it.
        adds = any(was_read(self._root / name) for name in earlier)
        stale = [] if adds else [name for name in earlier if name not in new]
        self.require_free([*new, *stale])

        after = {name: entry for name, entry in record.items() if name not in stale}
        # After a power cut the folder may hold some of each result, and all are seaweigh's.
        meanwhile = dict(record)
        for name, checksum in new.items():
            after[name] = {"command": self._command, "sha256": [checksum]}
            before = record.get(name, {}).get("sha256", [])
            meanwhile[name] = after[name] | {"sha256": [checksum, *before]}
        moves = [(_write_record(self._work / "meanwhile", meanwhile), self._root / RECORD)]
        for name in (*stale, *new):
            if os.path.lexists(self._root / name):
                moves.append((self._root / name, self._work / f"old_{len(moves)}"))
            if name in new:
                moves.append((self.drafts / name, self._root / name))
        moves.append((_write_record(self._work / "after", after), self._root / RECORD))
        self._swap(moves)

    def _swap(self, moves: list[tuple[Path, Path]]) -> None:
        plan = self._work / "moves.json"
        plan.write_text(json.dumps(moves, default=str), encoding="utf-8")
        self._handed_over = True
        command = [sys.executable, "-I", "-S", swap.__file__, str(plan)]
        mover = subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True)
        said = mover.communicate()[1].decode(errors="replace").strip()
        if mover.returncode:
            raise OSError(said)
        _sweep(self._root)

    def discard(self) -> None:
        """Leave no trace of a result that was not delivered."""
        if not self._handed_over:
            shutil.rmtree(self._work, ignore_errors=True)
            for folder in self._absent:
                with suppress(OSError):
                    folder.rmdir()


@contextmanager
def delivering(folder: Path, command: str, force: bool) -> Iterator[Delivery]:
    """Inside, files for a folder are drafted. They are delivered if nothing goes wrong."""
    _open.append(delivery := Delivery(folder, command, force))
    try:
        yield delivery
        try:
            delivery.deliver()
        except OSError as error:
            raise unwritable(folder, error) from None
    finally:
        _open.pop().discard()


def draft_of(path: Path) -> Path:
    """Where a file is to be written now: among the drafts, if it is part of a result."""
    if draft := next(filter(None, (each.draft_of(path) for each in _open)), None):
        return draft
    require_not_input(path)
    return path


def unwritable(path: Path, error: OSError) -> InputError:
    """The error for a place that cannot be written."""
    return InputError(
        f"{path}: cannot be written ({error.strerror or error}); choose another place"
    )


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_record(folder: Path) -> _Record:
    """A damaged record claims nothing, and none can claim a file outside its folder."""
    try:
        return {
            name: {"command": str(entry["command"]), "sha256": list(entry["sha256"])}
            for name, entry in json.loads((folder / RECORD).read_bytes())["files"].items()
            if (folder / name).resolve().is_relative_to(folder)
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _write_record(path: Path, record: _Record) -> Path:
    content = {"format_version": FORMAT_VERSION, "files": record}
    path.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")
    return path


def _sweep(folder: Path) -> None:
    """Remove the drafts of commands that were killed."""
    for work in folder.glob(f"{_WORK}*"):
        import psutil

        process = work.name.removeprefix(_WORK)
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(work, ignore_errors=True)
