"""Holding float answers against exact ones."""
