"""Plots, drawn with matplotlib, which the extra `plot` brings."""

from exactdd.report.plots.kinds import plot

__all__ = ["plot"]
