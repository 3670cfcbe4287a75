"""What `check` returns."""

from exactdd import display
from exactdd.checking.findings.facts import CheckFacts
from exactdd.checking.findings.report import check_text


class CheckResult(CheckFacts):
    """The verdict on a claim. `str()` gives the report, and its truth value is `ok`.

    `findings` come worst first. Of thousands, only the first get a witness: `counts` has the number
    of each kind, and `unexamined` the entries passed over once the claim was known to be wrong.
    `allowed` is the allowance at the place of `max_error`.
    `backward_error` is how far the input would have to move for the claim to be right, as a share of its
    size and to a factor of ten. It is None if the verdict is `exact` or `close`. `answers` has the
    verdict on each answer that is not a list, by its keyword. With `eps`, `achieved_eps` is the least that
    would pass, or None if none would. `not_judged` has the keys of a claim's file that were passed over.
    """

    def _repr_html_(self) -> str:
        return display.table(self)

    def to_html(self, title: str | None = None) -> str:
        """The page of `--html`: the exact set and the claim, with the findings marked."""
        return display.page(self, title)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return check_text(self)

    def __repr__(self) -> str:
        counts = "".join(f", {count:,} {kind}" for kind, count in self.counts.items())
        return f"<CheckResult: {self.verdict}{counts}>"
