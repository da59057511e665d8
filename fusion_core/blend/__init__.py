"""The default method: label-free estimates of several kinds, mixed, and corrected by ERM on the labels."""

from fusion_core.blend.training import fit_blends

__all__ = ["fit_blends"]
