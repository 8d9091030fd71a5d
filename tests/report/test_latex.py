import re

import pytest
from hypothesis import given, strategies as st

from seaweigh.report.tables.latex import escaped


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("CO₂", r"CO\textsubscript{2}"),
        ("kn²·h", r"kn\textsuperscript{2}$\cdot$h"),
        ("µg ≤ 5°", r"$\mu$g $\leq$ 5$^\circ$"),
        ("Gdan\u0301sk, Besançon", r"Gda\'{n}sk, Besan\c{c}on"),
        ("波\t\uff05", r"(U+6CE2) \%"),
    ],
)
def test_signs_become_commands_of_the_latex_kernel(text, latex):
    assert escaped(text) == latex


@given(st.text(st.characters(max_codepoint=0x2FFF)))
def test_any_text_is_printable_ascii_that_cannot_end_a_cell_or_a_group(text):
    latex = escaped(text)
    assert latex.isascii()
    assert latex.isprintable()
    bare = re.sub(r"\\[^a-zA-Z]|\$\^\\circ\$", "", latex)
    assert not set(bare) & set("&%#_^~")
    assert (bare.count("{"), bare.count("$") % 2) == (bare.count("}"), 0)
