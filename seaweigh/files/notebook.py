"""Results as a notebook shows them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape


def table_html(
    title: str, columns: Mapping[str, Iterable[object]], notes: Iterable[str] = ()
) -> str:
    """A titled table, with notes under it. The classes keep MathJax from reading ``$`` in names.

    >>> "<td>&lt;b&gt;</td><td>1,234.57</td>" in table_html("", {"a": ["<b>"], "b": [1234.567]})
    True
    """
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    rows = ("".join(map(_cell, row)) for row in zip(*columns.values(), strict=True))
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(title)}</strong>'
        f"<table><thead><tr>{head}</tr></thead>"
        f"<tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"
        f"{''.join(f'<p>{escape(note)}</p>' for note in notes)}</div>"
    )


def _cell(value: object) -> str:
    return f"<td>{escape(f'{value:,.6g}' if isinstance(value, float) else str(value))}</td>"
