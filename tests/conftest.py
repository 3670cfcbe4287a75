import os
import tempfile
from collections import Counter

import pytest
from hypothesis import HealthCheck, configuration, settings

from tests.support import unavailable

# The tests run side by side, so a pool of threads in each process would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")  # no test opens a window

_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=2000, **_common)
settings.load_profile("thorough" if os.environ.get("EXACTDD_THOROUGH") else "quick")


def pytest_addoption(parser):
    parser.addoption("--skips-by-reason", action="store_true", help="Count the skipped tests by reason.")


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("--skips-by-reason", False):
        reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", ()))
        terminalreporter.section(f"{reasons.total()} skipped")
        for reason, count in reasons.most_common():
            terminalreporter.line(f"{count:5}  {reason.removeprefix('Skipped: ')}")


def pytest_configure(config):
    storage = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    configuration.set_hypothesis_home_dir(storage.name)
    config.add_cleanup(storage.cleanup)
    config.addinivalue_line("markers", "no_corpus: stands in for the cases of a corpus that is missing")
    config.addinivalue_line("markers", "slow: runs only with EXACTDD_SLOW=1")


def pytest_collection_modifyitems(config, items):
    if not os.environ.get("EXACTDD_SLOW"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True)
def _skip_without_corpus(request):
    if request.node.get_closest_marker("no_corpus"):
        unavailable("the corpus")
