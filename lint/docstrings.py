"""The form of every public docstring: python -m lint.docstrings [MODULE-PREFIX...]

Public are the names that docs/api.md lists, and their members that have no underscore. A method
that overrides a documented one needs only its summary.
"""

from __future__ import annotations

import importlib
import inspect
import re
import sys
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape import NumpyDocString
from propcache import cached_property

MODULES = ("seaweigh", "seaweigh.weighting", "seaweigh.report.figures", "seaweigh.heuristics")
# Each of these has an example, which the tests run.
ENTRY_POINTS = {
    *("best_route", "constrained_route", "pareto_front", "score_front", "Network", "Scenario"),
    *("load_scenario", "Study", "InverseWeights", "compare_weights", "generate_experts"),
    *("Weights", "MotorShip", "SailingBoat", "Vessel", "Track", "read_track", "read_weather"),
    *("generate_weather", "ahp", "rank", "run_heuristic"),
}


def public_objects() -> Iterator[tuple[str, Any]]:
    """Each public function, class and member once, under the name of the module that defines it."""
    seen = set()
    for module in map(importlib.import_module, MODULES):
        for thing in (getattr(module, name) for name in module.__all__):
            if not callable(thing):
                continue
            yield f"{thing.__module__}.{thing.__name__}", thing
            for base in getattr(thing, "__mro__", ()):
                if base.__module__.startswith("seaweigh") and base not in seen:
                    seen.add(base)
                    yield from _members(base)


def faults_of(name: str, thing: Any) -> Iterator[str]:
    """What a docstring lacks."""
    text = inspect.cleandoc(thing.__doc__ or "")
    if not text:
        yield "has no docstring"
    if "Internal" in text:
        yield "is public, and is marked as internal"
    if not text or not callable(thing):
        return
    try:
        doc = NumpyDocString(text)
    except ValueError as error:
        yield f"is not numpydoc: {error}"
        return
    if len(doc["Summary"]) != 1:
        yield "needs a summary of one line"
    yield from _parameter_faults(thing, doc)
    returns = getattr(thing, "__annotations__", {}).get("return", "None")
    if inspect.isfunction(thing) and returns != "None" and not (doc["Returns"] or doc["Yields"]):
        yield "has no Returns"
    if _raises(thing) and not doc["Raises"]:
        yield "raises an error, and has no Raises"
    if name.rpartition(".")[2] in ENTRY_POINTS and ">>>" not in "".join(doc["Examples"]):
        yield "is a main entry point, and has no Examples"


def _members(cls: type) -> Iterator[tuple[str, Any]]:
    for name, member in vars(cls).items():
        member = getattr(member, "__func__", member)
        computed = isinstance(member, property | cached_property)
        own = inspect.isfunction(member) and member.__module__.startswith("seaweigh")
        overrides = any(name in vars(base) for base in cls.__mro__[1:-1]) and member.__doc__
        if not name.startswith("_") and (own or computed) and not overrides:
            yield f"{cls.__module__}.{cls.__name__}.{name}", member


def _parameter_faults(thing: Any, doc: NumpyDocString) -> Iterator[str]:
    try:
        parameters = dict(inspect.signature(thing).parameters)
    except ValueError:  # an exception with no arguments of its own
        return
    for implicit in ("self", "cls"):
        parameters.pop(implicit, None)
    entries = {
        name.strip(" *\\"): entry
        for entry in (*doc["Parameters"], *doc["Other Parameters"])
        for name in entry.name.split(",")
    }
    for name, parameter in parameters.items():
        entry = entries.pop(name, None)
        if name.startswith("_"):
            yield f"has the private name {name} in its signature"
        elif entry is None:
            yield f"does not list the parameter {name}"
        elif not entry.type or not entry.desc:
            yield f"gives {name} no type or no description"
        elif parameter.default is not parameter.empty and not re.search(
            "default|optional", entry.type
        ):
            yield f'lacks the default of {name}; add "default ..." or "optional" to its type'
    if not any(each.kind == each.VAR_KEYWORD for each in parameters.values()):
        yield from (f"lists {name}, which is no parameter" for name in entries)


def _raises(thing: Any) -> bool:
    """Whether it raises an error itself. What its callees raise cannot be seen from here."""
    own = vars(thing) if inspect.isclass(thing) else {"__init__": thing}
    for function in filter(None, map(own.get, ("__init__", "__post_init__"))):
        try:
            if re.search(r"^\s+raise \w", inspect.getsource(function), re.M):
                return True
        except OSError:  # a dataclass's generated __init__ has no source
            continue
    return False


def main(prefixes: tuple[str, ...]) -> int:
    """Print each fault, and return the exit status."""
    objects = [each for each in public_objects() if each[0].startswith(prefixes or "")]
    faults = [f"{name} {fault}" for name, thing in objects for fault in faults_of(name, thing)]
    print(*faults, f"{len(faults)} faults in {len(objects)} public docstrings", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(tuple(sys.argv[1:])))
