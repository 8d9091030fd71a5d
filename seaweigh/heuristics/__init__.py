"""The papers' own algorithms, to be held against the exact front.

The problems and the population methods need pymoo, which is the extra ``heuristics``.
"""

import lazy_loader

from seaweigh.heuristics.methods import require_pymoo

_attribute, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name in ("MEWRA", "NetworkProblem", "PSOGA", "RSPEA2", "VoyageProblem"):
        require_pymoo(name)
    return _attribute(name)
