"""A certificate as a value and as a file."""

import gzip
import json
import os
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactdd.certificate import checker
from exactdd.errors import InputError, LimitError
from exactdd.formats.atomic import write_atomically
from exactdd.formats.source import PathLike
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp


@dataclass(frozen=True, repr=False)
class Certificate:
    """A problem, its exact answer and the proof, each as plain JSON values."""

    problem: dict[str, Any]
    answer: dict[str, Any]
    proof: dict[str, Any]

    def to_json(self) -> dict[str, Any]:
        """The object that the file holds."""
        return {"format": checker.FORMAT, "version": 2 if "cuts" in self.proof else 1, **vars(self)}

    def save(self, path: PathLike) -> None:
        """Write the file atomically, with gzip if the name ends in .gz."""
        data = certificate_text(self).encode()
        write_atomically(path, _packed(data) if os.fspath(path).lower().endswith(".gz") else data)

    def __repr__(self) -> str:
        sizes = (f"{key}: {len(rows)}" for key, rows in self.answer.items() if key in _TABLES and rows)
        return f"<Certificate of an answer in R^{self.answer['ambient_dim']}{', '.join(['', *sizes])}>"


_TABLES = ("vertices", "rays", "lines", "A", "A_eq")


def certify(problem: "Polyhedron | Vlp") -> Certificate:
    """The other description of a polyhedron, or the upper image of a `Vlp`, with a proof.

    >>> certify(Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1]))
    <Certificate of an answer in R^2, vertices: 3>
    """
    from exactdd.certificate.conversion import prove_conversion  # `verify` needs none of the prover

    try:
        if isinstance(problem, Polyhedron):
            return Certificate(*prove_conversion(problem))
        from exactdd.certificate.upper_image import prove_upper_image
        from exactdd.vop import Vlp

        if isinstance(problem, Vlp):
            return Certificate(*prove_upper_image(problem))
    except checker.Rejected as error:  # the prover reads its own numbers as the checker will
        raise LimitError(f"the certificate would pass a limit of its format: {error}") from None
    raise InputError(f"expected a Polyhedron or a Vlp, not {type(problem).__name__}")


def certificate_text(certificate: Certificate) -> str:
    """JSON with a line for each key of the problem, the answer and the proof."""

    def text(value: Any, indent: str) -> str:
        if not isinstance(value, dict) or len(indent) > 1:
            return json.dumps(value, separators=(",", ":"))
        entries = (f'{indent} "{key}": {text(entry, indent + " ")}' for key, entry in value.items())
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"

    return text(certificate.to_json(), "") + "\n"


def _packed(data: bytes) -> bytes:
    packed = gzip.compress(data, 6, mtime=0)
    if len(data) <= checker.UNPACKED_BYTES + checker.UNPACKED_PER_BYTE * len(packed):
        return packed
    # The checker would take this for a bomb. Huffman coding alone shrinks data at most eightfold.
    coder = zlib.compressobj(wbits=31, strategy=zlib.Z_HUFFMAN_ONLY)
    return coder.compress(data) + coder.flush()
