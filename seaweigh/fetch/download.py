"""Carrying out a plan. The providers' clients are imported only here, and only when needed."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from functools import partial

from seaweigh.errors import InputError, SeaweighError, missing_extra
from seaweigh.fetch.plan import Plan


def download(plan: Plan, tell: Callable[[str], None]) -> None:
    """Get every file that the plan's folder lacks. No request or service stops another."""
    try:
        from seaweigh.fetch.data_store import download_era5
        from seaweigh.fetch.open_data import download_forecast
        from seaweigh.fetch.transfers import tidy
    except ImportError:
        raise missing_extra("--download", "fetch") from None

    past = [each for each in plan.era5 if not plan.has(each)]
    coming = [each for each in plan.forecast if not plan.has(each)]
    size = sum(each.size for each in past) + sum(each.size for each in coming)
    free = shutil.disk_usage(plan.folder).free
    if size > free:
        raise InputError(
            f"{plan.folder}: about {size / 1e9:.1f} GB are needed, and {free / 1e9:.1f} GB are "
            "free; choose another folder, or a longer --every"
        )
    tell(f"Getting {len(past) + len(coming)} file(s), about {size / 1e6:,.0f} MB")
    failures: dict[str, str] = {}
    stopped: list[SeaweighError] = []
    try:
        for service in (
            partial(download_forecast, coming),
            *([partial(download_era5, past)] if past else ()),
        ):
            try:
                failures |= service(plan.folder, tell)
            except SeaweighError as error:
                stopped.append(error)
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"{plan.folder}: cannot be written ({reason}); mend that") from None
    finally:
        tidy(plan.folder)
    if failures:
        file, reason = next(iter(failures.items()))
        others = f" Nor were {len(failures) - 1} more." if len(failures) > 1 else ""
        stopped.append(
            SeaweighError(
                f"{plan.folder / file} was not got: {reason}.{others} Run this again, and it asks "
                "only for what is missing"
            )
        )
    if stopped:
        raise type(stopped[0])("\nAlso, ".join(map(str, stopped)))
