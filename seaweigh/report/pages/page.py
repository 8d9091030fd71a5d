"""A report as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import hashlib
import io
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure

from seaweigh import __version__
from seaweigh.errors import split_alerts
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.report.figures.style import write_figure
from seaweigh.report.tables.content import Content, Table


@dataclass(frozen=True)
class Picture:
    """A figure, embedded in ``address`` as a data URL."""

    kind: ClassVar = "picture"
    address: str
    caption: str
    half: bool

    @classmethod
    def of(cls, figure: Figure, caption: str, half: bool = False) -> Picture:
        """As SVG, unless it has so many marks that PNG is far smaller."""
        for kind, media in (("svg", "image/svg+xml"), ("png", "image/png")):  # noqa: B007
            # Text stays text, so the browser draws any letters that matplotlib's font lacks.
            with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")
                write_figure(figure, content := io.BytesIO(), kind, 100 if kind == "svg" else 150)
            if content.tell() < 500_000:
                break
        return cls(f"data:{media};base64,{packed(content.getvalue())}", caption, half)

    @classmethod
    def drawn(
        cls, plot: Callable[[Any], object], size: tuple[float, float], caption: str, **axes: Any
    ) -> Picture:
        """What ``plot(ax)`` draws. A narrow figure takes half of the page."""
        figure = Figure(figsize=size, layout="compressed")
        plot(figure.add_subplot(**axes))
        return cls.of(figure, caption, half=size[0] < 6.7)


@dataclass(frozen=True)
class Listing:
    """Text that keeps its lines."""

    kind: ClassVar = "listing"
    text: str


@dataclass(frozen=True)
class Link:
    """A link to another report, by its path from this one."""

    kind: ClassVar = "link"
    text: str
    address: str


@dataclass(frozen=True)
class Fold:
    """Blocks that show when their summary is clicked."""

    kind: ClassVar = "fold"
    summary: str
    blocks: Sequence[Block]


Block = Content | Picture | Listing | Link | Fold


@dataclass
class Page:
    """Alerts come first; then the ``finding``, other warnings, any explorer and the sections."""

    title: str
    finding: list[str]
    warnings: list[str]
    sections: dict[str, list[Block]] = field(default_factory=dict)
    explorer: dict[str, Any] | None = None
    interview: dict[str, Any] | None = None

    def html(self) -> str:
        """Every text is escaped, and the page's policy forbids it to fetch anything."""
        loader = PackageLoader("seaweigh.report")
        templates = Environment(
            loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
        )
        templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
        blocks = [block for section in self.sections.values() for block in section]
        needed = {
            "explorer.js": self.explorer,
            "interview.js": self.interview,
            "sortable.js": any(isinstance(each, Table) and each.sortable for each in blocks),
        }
        script = "".join(loader.get_source(templates, name)[0] for name in needed if needed[name])
        alerts, warnings = split_alerts(self.warnings)
        return templates.get_template("page.html").render(
            page=self,
            alerts=alerts,
            warnings=warnings,
            script=script,
            script_hash=packed(hashlib.sha256(script.encode()).digest()),
            version=__version__,
            format_version=FORMAT_VERSION,
        )


def packed(content: bytes) -> str:
    """In base 64."""
    return base64.b64encode(content).decode()
