"""MkDocs hooks that make a site of the Markdown in docs/, which stays readable as it is.

They add the API reference, each command's help and the files that pages link to outside docs/, and
typeset the mathematics as MathML, so that the site needs no script from elsewhere.
"""

from __future__ import annotations

import html
import inspect
import posixpath
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import click
from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

from seaweigh.cli import main

ROOT = Path(__file__).parent.parent
MODULES = ("seaweigh", "seaweigh.weighting", "seaweigh.report.figures", "seaweigh.heuristics")
_LINK = re.compile(r"(?<=\]\()(?!https?:|#)([^)#]+)")
_MATHS = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)
_SHOWN_AS_TEXT = (".py", ".toml", ".cff")
_PROJECT = "project"  # the site's folder for files from outside docs/


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for module in MODULES:
        files.append(File.generated(config, f"api/{module}.md", content=_api_page(module)))
    waiting, seen = [f"docs/{each.name}" for each in ROOT.glob("docs/*.md")], set()
    while waiting:
        for target in _targets(waiting.pop()):
            if target.startswith("docs/") or target in seen or not (ROOT / target).is_file():
                continue
            seen.add(target)
            files.append(
                File.generated(
                    config,
                    _in_site(target),
                    content=(ROOT / target).read_bytes(),
                    inclusion=InclusionLevel.NOT_IN_NAV,
                )
            )
            if target.endswith(".md"):
                waiting.append(target)
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    here = page.file.src_uri
    if here.startswith("api/"):
        return markdown
    outside = here.startswith(f"{_PROJECT}/")
    source = here.removeprefix(f"{_PROJECT}/") if outside else f"docs/{here}"

    def moved(link: re.Match[str]) -> str:
        target = _in_site(_resolved(source, link[0]))
        return posixpath.relpath(target, posixpath.dirname(here) or ".")

    markdown = _LINK.sub(moved, markdown).replace("```console\n", "```sh\n")
    markdown = markdown.replace("```output\n", '```text title="Output"\n')
    if here == "commands.md":
        markdown += "".join(_help_sections())
    if here == "api.md":
        markdown = re.sub(r"`(\w+)`", _linked, markdown)
    return markdown


def on_page_content(content: str, **_: Any) -> str:
    def typeset(found: re.Match[str]) -> str:
        display = "block" if found[1] == "div" else "inline"
        return str(convert(html.unescape(found[2]).strip(), display=display))

    # numpydoc cites a reference as [1]_, and lists it after two dots.
    content = re.sub(r"\[(\d+)\]_", r"[\1]", content)
    content = re.sub(r"(?<=<p>)\.\. (?=\[\d+\])", "", content)
    content = re.sub(r"\n\.\. (?=\[\d+\])", "<br>", content)
    # Each entry of a See Also has a line of its own.
    content = re.sub(r"\n(?=[\w.]+(?:, [\w.]+)* : [A-Z])", "<br>", content)
    return _MATHS.sub(typeset, content)


def _targets(source: str) -> Iterator[str]:
    """The files that a page links to, by their paths from the project's root."""
    for link in _LINK.findall((ROOT / source).read_text(encoding="utf-8")):
        yield _resolved(source, link)


def _resolved(source: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def _in_site(path: str) -> str:
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return f"{_PROJECT}/{path}.txt" if path.endswith(_SHOWN_AS_TEXT) else f"{_PROJECT}/{path}"


def _api_page(module_name: str) -> str:
    module = import_module(module_name)
    lines = [f"# {module_name}", ""]
    for name in sorted(module.__all__, key=str.lower):
        thing = getattr(module, name)
        lines.append(f"::: {module_name}.{name}")
        if inspect.isclass(thing):
            members = list(_public_members(thing)) or "false"
            lines += ["    options:", f"      members: {members}", "      inherited_members: true"]
        lines.append("")
    return "\n".join(lines)


def _public_members(kind: type) -> Iterator[str]:
    """The methods and properties that the package defines."""
    seen = set()
    for base in kind.__mro__:
        if not base.__module__.startswith("seaweigh"):
            continue
        for name, member in vars(base).items():
            if name.startswith("_") or name in seen:
                continue
            seen.add(name)
            is_code = hasattr(member, "__get__") and not inspect.ismemberdescriptor(member)
            if is_code and member.__doc__:
                yield name


def _linked(name: re.Match[str]) -> str:
    for module in MODULES:
        if name[1] in import_module(module).__all__:
            return f"[{name[0]}][{module}.{name[1]}]"
    return name[0]


def _help_sections() -> Iterator[str]:
    context = click.Context(main, info_name="seaweigh", terminal_width=88)
    for name in main.list_commands(context):
        command = main.get_command(context, name)
        assert command is not None
        text = command.get_help(click.Context(command, context, name))
        yield f"\n## seaweigh {name}\n\n```text\n{text}\n```\n"
