"""The reports on an online implementation and on an edge test."""

from exactdd.arithmetic import approximate
from exactdd.checking.online import EdgeTestResult, OnlineResult
from exactdd.checking.words import row_text, vector_text

_MOST_SHOWN = 3


def online_text(result: OnlineResult) -> str:
    if result.ok and result.result is not None:
        error = result.result.max_error
        text = f"{result.verdict}: ok at the start and after every cut, {result.cuts_checked:,} in all."
        return text + (f" The worst step's largest error is {approximate(error)}." if error else "")
    step = "The start is already not ok"
    if result.cut is not None:
        step = f"Cut {result.first_wrong:,}, {row_text(result.cut.a, result.cut.b)}, is the first to go wrong"
    return f"{step}: {result.error}" if result.result is None else f"{step}.\n{result.result}"


def edge_test_text(result: EdgeTestResult) -> str:
    if result.ok:
        count = result.pairs_tested
        if not count:
            return "The edge test was not called: the set has no pair to ask about."
        pairs = "the one pair" if count == 1 else f"all {count:,} pairs"
        return f"The edge test agrees with the oracle on {pairs}."
    lines = [f"The edge test is wrong on {len(result.mistakes):,} of {result.pairs_tested:,} pairs."]
    for mistake in result.mistakes[:_MOST_SHOWN]:
        first, second = map(vector_text, mistake.generators)
        rows = ", ".join(str(row + 1) for row in mistake.common_rows) or "none"
        lines.append(
            f"- It {'misses the' if mistake.is_edge else 'invents an'} edge of {first} and {second}."
        )
        lines.append(
            f"  Their common rows ({rows}) have rank {mistake.rank}; an edge has {mistake.edge_rank}."
        )
    return "\n".join(lines)
