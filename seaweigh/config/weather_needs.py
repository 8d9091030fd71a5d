"""The weather that a study or scenario file needs, while it has none."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from seaweigh.config.keys import Document
from seaweigh.config.scenario_file import scenario_in
from seaweigh.config.study_file import study_in
from seaweigh.errors import InputError, NoRouteError
from seaweigh.lattice.expansion import Progress
from seaweigh.planning.scenario import bound
from seaweigh.study.study import reach_in
from seaweigh.study.weather_extent import extent_of
from seaweigh.weather.io.crop import Extent


def weather_needs(path: Path, progress: Progress) -> tuple[dict[str, Extent], list[str]]:
    """Each voyage's extent under its name, and a warning for each voyage that is left out."""
    document = Document.read(path)
    document = replace(document, data=document.data | {"weather": "calm", "storms": []})
    if "tracks" not in document.data:
        voyage = scenario_in(document, str(path))
        with document.at():
            return {voyage.name: extent_of([bound(voyage)], [], crawling=False)}, list(voyage.notes)
    study = study_in(
        replace(document, data={k: v for k, v in document.data.items() if k != "forecasts"})
    )
    needs, failures = {}, list[InputError | NoRouteError](study.unread)
    for done, track in enumerate(study.tracks, 1):
        try:
            needs[track.name] = reach_in(study, track)
        except (InputError, NoRouteError) as error:
            failures.append(error)
        progress(done, len(study.tracks))
    if not needs:
        raise failures[-1]
    return needs, [f"A voyage is left out. {' '.join(str(each).split())}" for each in failures]
