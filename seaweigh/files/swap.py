"""Moving a finished result into its folder. This runs as a process of its own.

No system replaces several files in one step. A process that is apart from the command's goes on
to the last file even if the command is killed, and puts every file back if one cannot be moved.
"""

from __future__ import annotations

import json
import os
import shutil
import signal
import sys
from contextlib import suppress


def swap(moves: list[list[str]]) -> None:
    """Make each move from a source to a target; or only the first, which is of the record."""
    done = []
    try:
        for source, target in moves:
            os.makedirs(os.path.dirname(target), exist_ok=True)
            os.replace(source, target)
            done.append((source, target))
    except OSError:
        for source, target in reversed(done[1:]):
            os.replace(target, source)
        raise
    for source, _ in done:
        with suppress(OSError):  # a folder that held only stale files
            os.rmdir(os.path.dirname(source))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with open(sys.argv[1], encoding="utf-8") as plan:
        listed = json.load(plan)
    try:
        swap(listed)
    except OSError as error:
        sys.exit(f"{error.strerror}: {error.filename2 or error.filename}")
    finally:
        shutil.rmtree(os.path.dirname(sys.argv[1]), ignore_errors=True)
