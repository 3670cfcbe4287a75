import pytest

from exactdd.certificate import checker, cuts


@pytest.fixture(params=["faces", "many faces", "cuts"])
def kind(request, monkeypatch):
    """Sends small sets down the paths of large ones. Gives the version that their certificates then have."""
    if request.param == "cuts":
        monkeypatch.setattr(cuts, "_HEAD_START_OF_FACES", -(10**12))
    if request.param == "many faces":
        monkeypatch.setattr("exactdd.certificate.faces._MOST_FACETS_WITHOUT_ARRAYS", 0)
        monkeypatch.setattr("exactdd.certificate.faces._MOST_CUTS_WITHOUT_ARRAYS", 0)
        monkeypatch.setattr(checker, "FEW_FACETS", 0)
        monkeypatch.setattr(checker, "VECTORS_PER_PACK", 3)
    return 2 if request.param == "cuts" else 1
