import exactdd as xd
from tests.surface import stored, surface


def test_nothing_public_goes_and_nothing_new_is_unlisted():
    now = surface()
    assert not stored() - now, "programs that were written against an earlier release would break"
    assert not now - stored(), "if these are meant to be public for good, run: python -m tests.surface"


def test_every_exported_name_loads():
    assert all(getattr(xd, name).__doc__ for name in xd.__all__)
