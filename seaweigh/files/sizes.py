"""How much a file may ask of the machine. Each limit has an environment variable."""

from __future__ import annotations

import os

from seaweigh.errors import InputError

_DEFAULT_MB = {"TABLE": 1_000, "AIS": 20_000, "UNPACKED": 20_000, "WEATHER": 4_000}


def require_size(kind: str, size: float, what: str, remedy: str = "split the file") -> None:
    """Refuse ``size`` bytes if that is past the limit of this kind."""
    setting = f"SEAWEIGH_MAX_{kind}_MB"
    typed = os.environ.get(setting) or _DEFAULT_MB[kind]
    try:
        limit = float(typed)
    except ValueError:
        raise InputError(f"{setting} is {typed!r}; set it to a number of megabytes") from None
    if not size <= limit * 1e6:
        raise InputError(
            f"{what} takes more than the limit of {limit:,g} MB; {remedy}, or raise the "
            f"environment variable {setting}"
        )
