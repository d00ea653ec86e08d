"""Planshet: survey field journals in; adjusted points, ledgers and true-scale sheets out.

The names in `__all__` are the public interface. Everything in the subpackages may change between releases.
"""

from .core.problems import InputError
from .job.api import Results, build, compute

__version__ = "0.1.0"
__all__ = ["InputError", "Results", "__version__", "build", "compute"]
