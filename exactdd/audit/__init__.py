"""The released home of the online checks."""
