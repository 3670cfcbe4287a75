"""Answers that need no trust in exactdd: the prover, and `checker.py`, which stands alone."""

from exactdd.certificate.proving import Certificate, certify
from exactdd.certificate.verifying import Verification, verify

__all__ = ["Certificate", "Verification", "certify", "verify"]
