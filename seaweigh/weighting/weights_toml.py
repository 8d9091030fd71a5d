"""The keys of the weights file, and writing it: TOML that a person can read and edit."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import write_text
from seaweigh.weighting.effects import Effect, effect_keys

# The fields of ``Weights``, in the order in which they are written.
FIELDS = ("method", "notes", "shares", "scales", "limits", "effects", "details", "draws")
KEYS = ("format_version", *FIELDS)
_HEADING = """\
# Weights on criteria. Shares are rescaled to sum to 1. A scale is the amount of a criterion, in
# its own unit, that its share stands for; without [scales], its range on the voyage at hand.
"""
_DRAWS = """
# Sets of prices that are equally likely. Remove them if you change the weights by hand.
[draws]
"""


def write_weights(path: Path, fields: Mapping[str, object]) -> None:
    """Write the file, whole or not at all. Empty fields are left out."""
    import tomli_w

    document: dict[str, object] = {"format_version": FORMAT_VERSION}
    for key, value in fields.items():
        if part := _plain(value):
            document[key] = part
    # A line for each criterion, where tomli_w would take one for each number.
    draws: Any = document.pop("draws", {})
    lines = [
        tomli_w.dumps({name: 0}).replace("= 0\n", f"= {each}\n") for name, each in draws.items()
    ]
    write_text(path, _HEADING + tomli_w.dumps(document) + _DRAWS * bool(lines) + "".join(lines))


def _plain(value: Any) -> Any:
    """In the types that TOML has. It has no null, so what is undefined is left out."""
    if isinstance(value, Effect):
        return _plain(effect_keys(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value if each is not None]
    return value.tolist() if hasattr(value, "tolist") else value
