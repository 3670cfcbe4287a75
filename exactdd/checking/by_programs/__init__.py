"""Judging by linear programs, where the other description of the set is out of reach.

The classes here extend those of the usual path, and replace each step that would list the other description.
"""
