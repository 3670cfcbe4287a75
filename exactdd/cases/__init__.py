"""Families of hard inputs, and the shrinking of a failure. It knows rows and points, but no task."""
