"""Linear programs in MPS and LP files."""
