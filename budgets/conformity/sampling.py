"""The rows of a country module's sampling plans."""

from metrology.law.sampling import Plan, Stage, draw_packs

__all__ = ["Plan", "Stage", "draw_packs"]
