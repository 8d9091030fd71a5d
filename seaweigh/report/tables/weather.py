"""What weather files hold, as tables."""

from __future__ import annotations

from collections.abc import Iterator

from seaweigh.report.tables.content import Content, Emphasised, Result, Table


def weather_tables(result: Result) -> Iterator[Content]:
    """What the files hold, or else the weather at one point."""
    if "at" in result:
        values = {
            k: v
            for k, v in result.items()
            if k.endswith(("_ms", "_deg", "_m", "_s", "_concentration"))
        }
        rows = [[key, "unknown" if v is None else f"{v:.2f}"] for key, v in values.items()]
        yield Table(["quantity", "value"], rows)
        return
    for field in result["fields"]:
        start, end = field["start"], field["end"]
        span = (
            f"{start[5:10]} to {end[5:10]} of any year" if field["yearly"] else f"{start} to {end}"
        )
        yield Emphasised(
            field["quantity"],
            ", from {source}\n"
            "  latitude  {south:g} to {north:g}, every {lat_step_deg:g}°\n"
            "  longitude {west:g} to {east:g}, every {lon_step_deg:g}°\n"
            "  {times} time(s), {span}".format(**field, span=span),
        )
    if result.get("members"):
        yield f"This is an ensemble of {result['members']} members."
    yield _variables(result["variables"])


def _variables(variables: list[Result]) -> Table:
    """One row for a variable that met the same fate in many files or at many levels."""
    alike: dict[tuple[bool, str, str], list[Result]] = {}
    for each in variables:
        taken = each["taken_for"] is not None
        outcome = (
            f"taken for the {each['taken_for']}" if taken else f"passed over: {each['reason']}"
        )
        alike.setdefault((not taken, each["variable"], outcome), []).append(each)
    rows = [
        [_some(group, "file"), variable, _some(group, "level"), outcome]
        for (_, variable, outcome), group in sorted(alike.items(), key=lambda item: item[0][0])
    ]
    first = 0 if len({each["file"] for each in variables}) > 1 else 1
    headings = ["file", "variable", "level", "use"][first:]
    return Table(headings, [row[first:] for row in rows], left=range(len(headings)))


def _some(group: list[Result], key: str) -> str:
    values = list(dict.fromkeys(each[key] for each in group if each[key]))
    return ", ".join(values) if len(values) < 4 else f"{values[0]} and {len(values) - 1} more"
