"""Data fusion in NumPy: what is true, whom to trust, and how sure one can be.

The names below are the public interface. Everything in the submodules may change.
"""

from fusion_core.arrays import InputError
from fusion_core.fitting import METHODS
from fusion_core.guarantee import lower_bound
from fusion_core.options import Options
from fusion_core.result import Result, fuse

__all__ = ["METHODS", "InputError", "Options", "Result", "fuse", "lower_bound"]
