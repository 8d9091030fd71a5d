"""From a study file to a ``Study``."""

from __future__ import annotations

from pathlib import Path

from seaweigh.files.text import PathLike, find_files
from seaweigh.network.track import read_track
from seaweigh.study.loading import shared_settings
from seaweigh.study.settings import Document, Names, SharedKeys
from seaweigh.study.study import Study


class StudyKeys(SharedKeys):
    criteria: Names
    tracks: Names


def load_study(path: PathLike) -> Study:
    """Read a study file, its weather and its tracks. Paths in it are relative to the file."""
    document = Document.read(Path(path))
    keys = document.check(StudyKeys)
    with document.at("tracks"):
        files = find_files(keys.tracks, document.path.parent)
    tracks = [read_track(file) for file in files]
    shared = shared_settings(document, keys, tracks)
    with document.at():
        return Study(tracks=tracks, **shared)
