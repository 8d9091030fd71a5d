"""Commented scenario and study files to start from."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

from seaweigh.files.output import write_text


def write_starters(folder: Path) -> list[Path]:
    """Write ``voyage.toml`` and ``study.toml``."""
    paths = [folder / "voyage.toml", folder / "study.toml"]
    for path in paths:
        write_text(path, (files(__package__) / "starters" / path.name).read_text(encoding="utf-8"))
    return paths
