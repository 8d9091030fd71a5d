"""The manual's examples run as they stand, after the demo, and print what it says that they print.

Blocks marked ``python`` and ``sh`` are run. A ``toml`` or ``csv`` block headed ``# NAME.toml`` or
``# NAME.csv`` is saved. An ``output`` block is sought in what the last example printed.
"""

import io
import re
import shlex
import shutil
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import matplotlib as mpl
import pytest
from rich.console import Console

import seaweigh as sw
from manual import reference
from seaweigh.cli import demo_story, main, terminal

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def numbers(texts):
    return [float(each.replace(",", "")) for each in texts]


def shows(printed, shown):
    """Whether each part between lines of dots is printed, in order, with numbers within 5%."""
    printed = " ".join(printed.split())
    parts = [" ".join(part.split()) for part in re.split(r"^\.\.\.$", shown, flags=re.M)]
    for part in filter(None, parts):
        pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, part)))
        wanted = pytest.approx(numbers(re.findall(NUMBER, part)), rel=0.05, abs=0.005)
        found = [m for m in re.finditer(pattern, printed) if numbers(m.groups()) == wanted]
        if not found:
            return False
        printed = printed[found[0].end() :]
    return any(parts)


def test_an_output_must_match_in_words_numbers_and_order():
    printed = "It takes 1,204 h\nand  3.20 t.\nWrote a file."
    assert shows(printed, "It takes 1,200 h and 3.22 t.\n...\na file.")
    for wrong in ("It takes 1,204 t", "and 3.5 t.", "Wrote\n...\nIt takes", ""):
        assert not shows(printed, wrong)


@pytest.mark.slow
def test_the_demo_finds_what_was_hidden(demo):
    result = demo.result
    assert not result["consistent"]  # its masters are not exact
    assert result["hidden"]["missed"] == []
    for group, hidden in zip(result["master_groups"], (5, 1.5), strict=True):
        assert group["rates"]["time"] == pytest.approx(hidden, rel=0.35)
    assert result["limits"]["wave_height_m"] == pytest.approx(6.5, abs=0.2)
    assert all((demo.folder / file).exists() for file in result["files"])
    assert any(file.endswith("route.png") for file in result["files"])


@pytest.mark.slow
def test_the_demo_says_what_it_did_not_find(demo):
    ships = demo.result["scorecard"]["ships"]
    result = demo.result | {"master_groups": [], "caps": {}, "scorecard": {"ships": ships[::-1]}}
    result["hidden"] = demo_story.hidden_in(result)
    said = " ".join(map(str, demo_story.screen(result, Path("report.html"))))
    assert len(result["hidden"]["missed"]) == 3
    for words in ("Not all was found", "two groups", "No limit on the waves", "not the careless"):
        assert words in said


@pytest.mark.slow
def test_the_demo_prints_one_screen_and_names_one_page(demo, monkeypatch):
    screen, report = io.StringIO(), Path("seaweigh-demo/report.html")
    monkeypatch.setattr(terminal, "_console", lambda stderr: Console(file=screen, width=80))
    terminal.show({}, demo_story.screen(demo.result, report), as_json=False)
    lines = screen.getvalue().splitlines()
    assert len(lines) <= 12
    assert lines[-1] == f"Open {report}"
    links = re.findall(r'<a href="([^"]+)"', (demo.folder / report).read_text(encoding="utf-8"))
    assert len(links) == 4
    assert all((demo.folder / report.parent / link).is_file() for link in links)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"python", "sh"} & {kind for kind, _ in blocks(page)}],
    ids=lambda page: page.name,
)
@pytest.mark.slow
def test_the_examples_run(page, demo, run, monkeypatch):
    mpl.use("agg")
    monkeypatch.setenv("COLUMNS", "80")
    shutil.copytree(demo.folder / "seaweigh-demo", "seaweigh-demo")
    names, printed = {"__name__": "example"}, ""
    for kind, text in blocks(page):
        if kind == "python":
            with redirect_stdout(io.StringIO()) as output:
                exec(compile(text, str(page), "exec"), names)
            printed = output.getvalue()
        elif file := re.match(rf"# (\S+\.{kind})\n", text):
            Path(file[1]).write_text(text, encoding="utf-8")
        elif kind == "sh":
            printed = ""
            for line in text.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "seaweigh"
                status = re.search(r"# exit status (\d)", line)
                printed += run(*arguments, status=int(status[1]) if status else 0)
        elif kind == "output":
            assert shows(printed, text), (
                f"{page.name} shows\n{text}\nbut this is printed:\n{printed}"
            )


@pytest.mark.parametrize(
    "page",
    [*PAGES, ROOT / "CONTRIBUTING.md", *ROOT.glob("case_studies/**/*.md")],
    ids=lambda page: page.parent.name + "/" + page.name,
)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_listed_and_documented():
    from seaweigh import heuristics, weighting
    from seaweigh.report import figures

    listed = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    for module in (sw, weighting, figures, heuristics):
        assert set(module.__all__) - listed == set()
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_the_tables_that_are_made_from_the_code_are_up_to_date():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert sorted(re.findall(r"<!-- made: (\w+)", text)) == sorted(reference.TABLES)
    assert reference.brought_up_to_date(text) == text, "run python -m manual.reference"
    assert all(f"`{name}`" in text for name in set(main.list_commands(None)))


def test_the_citation_is_of_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    assert {f"version: {sw.__version__}", f"license: {project['license']}"} <= set(lines)


def test_every_file_that_the_architecture_names_exists():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    files = re.findall(r"`([a-z_/]+/[a-z_]+\.py)`", text)
    assert len(files) > 20
    roots = (ROOT, ROOT / "seaweigh")
    assert [file for file in files if not any((root / file).exists() for root in roots)] == []
