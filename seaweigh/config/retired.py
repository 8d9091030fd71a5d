"""Settings that a stored file may have, and what stands in the place of each today."""

from __future__ import annotations

from dataclasses import replace

from seaweigh.config.keys import Document
from seaweigh.inverse.estimators import RETIRED


def migrated(document: Document) -> tuple[Document, list[str]]:
    """The file in today's settings, and a warning for each one that was changed."""
    data, warnings = dict(document.data), []
    if (old := data.get("estimator")) in tuple(RETIRED):
        data["estimator"] = RETIRED[old]
        warnings.append(
            f'The estimator "{old}" is retired, and "{RETIRED[old]}" is used in its place.'
        )
    if data.get("origin") in ("ideal", "zero") and data.pop("origin") == "zero":
        warnings.append('origin = "zero" is retired: costs are measured from each voyage\'s ideal.')
    return replace(document, data=data), [f"{document.path}: {each}" for each in warnings]
