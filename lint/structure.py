"""Rules on who may use what: python -m lint.structure

No files import each other in a circle, even inside a function or for a type. No package uses
another's private names. Only ``seaweigh/highs`` reaches HiGHS.
"""

from __future__ import annotations

import ast
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import networkx as nx

Trees = Mapping[Path, ast.Module]

FOLDERS = ("seaweigh", "case_studies", "benchmarks", "tables")
# A named tuple's methods have an underscore only to keep clear of its fields.
_OF_NAMED_TUPLES = {"_asdict", "_fields", "_make", "_replace"}
# xarray has no public way to tell whether a variable's values are loaded.
_OF_LIBRARIES = {"_in_memory"}
_HIGHS = ("highspy", "pyomo.contrib.solver", "scipy.optimize.linprog", "scipy.optimize.milp")


def parse(root: Path, folders: tuple[str, ...] = FOLDERS) -> Trees:
    """Each file's syntax tree, by its path from the root."""
    files = sorted(file for folder in folders for file in (root / folder).rglob("*.py"))
    return {file.relative_to(root): ast.parse(file.read_text(encoding="utf-8")) for file in files}


def circles(trees: Trees) -> Iterator[str]:
    """One circle from each group of files that import each other."""
    modules = {_module(path) for path in trees}
    graph: nx.DiGraph[str] = nx.DiGraph()
    for path, tree in trees.items():
        for _, name in _imports(tree):
            while name and name not in modules:
                name = name.rpartition(".")[0]
            if name and name != _module(path):
                graph.add_edge(_module(path), name)
    for group in nx.strongly_connected_components(graph):
        if len(group) > 1:
            circle = [tail for tail, _ in nx.find_cycle(graph.subgraph(group))]
            yield f"these import each other in a circle: {' -> '.join(circle)}"


def private_uses(trees: Trees) -> Iterator[str]:
    """Each private name that is used in a folder where it is not defined."""
    defined: dict[Path, set[str]] = defaultdict(set)
    for path, tree in trees.items():
        defined[path.parent].update(_definitions(tree))
    for path, tree in trees.items():
        package = ".".join(path.parent.parts)
        for line, name in _imports(tree):
            module, _, leaf = name.rpartition(".")
            if _is_private(leaf) and package not in (module, module.rpartition(".")[0]):
                yield f"{path}:{line}: imports {name}, which is private to its package"
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute | ast.keyword):
                name = node.attr if isinstance(node, ast.Attribute) else node.arg or ""
                allowed = defined[path.parent] | _OF_NAMED_TUPLES | _OF_LIBRARIES
                if _is_private(name) and name not in allowed:
                    yield f"{path}:{node.lineno}: uses {name}, which is private to another package"


def other_doors_to_highs(trees: Trees) -> Iterator[str]:
    """Each import of the solver in the package, outside ``seaweigh/highs``."""
    for path, tree in trees.items():
        if path.parts[0] == "seaweigh" and path.parts[1] != "highs":
            for line, name in _imports(tree):
                if name.startswith(_HIGHS):
                    yield f"{path}:{line}: imports {name}; go through seaweigh.highs"


def _module(path: Path) -> str:
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def _imports(tree: ast.Module) -> Iterator[tuple[int, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.lineno, f"{node.module}.{alias.name}") for alias in node.names)


def _definitions(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__")


def main() -> int:
    """Print each fault, and return the exit status."""
    trees = parse(Path(__file__).parent.parent)
    faults = [*circles(trees), *private_uses(trees), *other_doors_to_highs(trees)]
    print(*faults, f"{len(faults)} faults of structure in {len(trees)} files", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
