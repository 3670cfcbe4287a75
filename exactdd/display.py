"""The one door from a result to its table or page. `report` is loaded only when one is asked for."""

from importlib import import_module


def table(value: object) -> str:
    """What a notebook shows for the value."""
    return import_module("exactdd.report.notebook").table(value)


def page(value: object, title: str | None) -> str:
    return import_module("exactdd.report.html").page(value, title)
