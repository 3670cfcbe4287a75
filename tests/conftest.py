import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import unavailable

# The tests run side by side, so a pool of threads in each process would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=2000, **_common)
settings.load_profile("thorough" if os.environ.get("EXACTDD_THOROUGH") else "quick")


def pytest_configure(config):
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
