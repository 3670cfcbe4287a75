"""Exact searches among points and rows, which know nothing of tolerances. Floats only speed them up."""
