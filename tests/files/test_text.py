from hypothesis import given, strategies as st

from seaweigh.files.text import read_text

WORDS = ["Åbo", "Køge", "São", "47°30'N", "±", "µ", "€", "–", "Ærø", "Île", "½", "plain"]


@given(
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=5),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
)
def test_a_short_table_reads_alike_in_each_encoding(tmp_path, words, encoding):
    text = "name,lat\n" + "".join(f"{word},1.5\n" for word in words)
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "table.csv") == text
