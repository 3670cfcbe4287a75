"""The report of `check`, as text and as JSON."""

import textwrap
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import number_text
from exactdd.checking.findings import sentences
from exactdd.checking.findings.facts import CheckFacts
from exactdd.checking.values import Combination, Finding, NotFinite, Proof, Separation
from exactdd.formats.json_format import description_json
from exactdd.polyhedron import Polyhedron

_MOST_SHOWN = 5
_WIDTH = 100


def check_text(result: CheckFacts) -> str:
    findings = result.findings
    lines = [_wrapped(f"{result.verdict}: {sentences.headline(result)}")]
    blame = [_wrapped(text, "  ") for text in [sentences.blame(result)] if text]
    if result.nearby is not None:
        lines += [*blame, _wrapped(sentences.nearby_text(result.nearby), "  ")]
    if findings and result.verdict != "close":
        is_in_headline = result.nearby is None
        lines += (
            [] if is_in_headline else ["", _wrapped(f"As read, {sentences.sentence(findings[0], result)}.")]
        )
        lines.append(_wrapped(sentences.evidence(findings[0], result), "  "))
        lines += blame * is_in_headline
        lines += [_wrapped(text, "  ") for text in [sentences.allowance(result)] if text]
        shown = _varied([f for f in findings if f.kind != "merged" or f is findings[0]])
        # The members of a cluster read alike, and an empty set needs saying only once.
        others = list(dict.fromkeys(sentences.sentence(finding, result) for finding in shown))[1:]
        is_about_emptiness = result.exact.is_empty or (not findings[0].size and findings[0].kind == "missing")
        if others and (result.answers or not is_about_emptiness):
            lines += ["", "Also:", *[_wrapped(f"- {sentence}", "  ") for sentence in others]]
    lines.append("")
    if result.counts:
        text = "Findings: " + ", ".join(f"{count:,} {kind}" for kind, count in result.counts.items()) + "."
        if result.unexamined:
            text += f" Another {result.unexamined:,} unmatched entries were not examined."
        lines.append(_wrapped(text))
    lines.append(_wrapped(sentences.overview(result)))
    lines += map(_wrapped, sentences.remarks(result))
    if result.verdict in ("redundant", "ill-posed"):
        allowed = "redundant and ill-posed are" if result.is_untidy else f"{result.verdict} is"
        names = "redundant,ill-posed" if result.is_untidy else result.verdict
        how = "" if result.ok else f': pass allow="{names}"'
        lines.append(f"This counts as ok {'because' if result.ok else 'only if'} {allowed} allowed{how}.")
    return "\n".join([*lines, *map(_wrapped, sentences.hints(result))])


def check_json(result: CheckFacts) -> dict[str, Any]:
    names: tuple[str, ...] = (
        "verdict",
        "ok",
        "max_error",
        "tol",
        "eps",
        "counts",
        "unexamined",
        "findings",
        "nearby",
    )
    names += ("backward_error", "scale", "answers", "method", "allowed", "side", "achieved_eps", "not_judged")
    return {name: _json(getattr(result, name)) for name in names}


def _json(value: Any) -> Any:
    if isinstance(value, Fraction):
        return number_text(value)
    if isinstance(value, float):  # an infinity or NaN, which JSON has no number for
        return str(value)
    if isinstance(value, Polyhedron):
        return description_json(value)
    if is_dataclass(value):
        parts = {field.name: _json(getattr(value, field.name)) for field in fields(value)}
        kinds = {
            Separation: "separation",
            Combination: "combination",
            NotFinite: "not-finite",
            Proof: "proof",
        }
        return {"type": kinds[type(value)], **parts} if type(value) in kinds else parts
    return list(map(_json, value)) if isinstance(value, tuple) else value


def _varied(findings: Sequence[Finding]) -> list[Finding]:
    """The worst few, and among them the worst of each kind."""
    first = {(f.kind, f.of): i for i, f in reversed(list(enumerate(findings)))}
    places = list(dict.fromkeys([*sorted(first.values()), *range(min(_MOST_SHOWN, len(findings)))]))
    return [findings[i] for i in sorted(places[:_MOST_SHOWN])]


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_on_hyphens=False,
        break_long_words=False,
    )
