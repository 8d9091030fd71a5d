"""Where the sources are: in packages that carry them, which the extra ``tables`` installs."""

from __future__ import annotations

from importlib.metadata import distribution
from pathlib import Path


def packaged_file(package: str, path: str) -> Path:
    """A data file of an installed package, found without running any of its code."""
    return Path(str(distribution(package).locate_file(f"{package}/{path}")))
