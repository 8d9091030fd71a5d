"""Vessel routing with several objectives, and weights recovered from experts' routes.

The names in ``__init__.pyi`` are the public interface; the modules beneath may change. Each is
imported when it is first used, so that a program pays only for what it needs.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
