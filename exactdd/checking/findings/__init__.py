"""Explains a verdict that is already made: leftovers, witnesses, text and JSON."""
