"""The lists that stand beside a list of vertices: incidence, edges and faces."""

from collections.abc import Sequence

from exactdd.checking.claims.adjacency.beside import BesideList
from exactdd.checking.claims.adjacency.edges import Edges
from exactdd.checking.claims.adjacency.faces import Faces, MeshFaces
from exactdd.checking.claims.adjacency.incidence import Incidence
from exactdd.checking.claims.answer import Answer
from exactdd.errors import InputError
from exactdd.formats.listing import Listing

__all__ = ["Edges", "Faces", "Incidence", "beside_list"]


def beside_list(answers: Sequence[Answer], listing: Listing) -> list[Answer]:
    """The answers, with the faces of a mesh, once those that count the list's entries have been given it."""
    answers = list(answers)
    if listing.faces and listing.ambient_dim == 3 and not any(isinstance(x, Faces) for x in answers):
        answers += [MeshFaces(rings, 3, None)] if (rings := [f for f in listing.faces if len(f) > 2]) else []
    for answer in answers:
        if isinstance(answer, BesideList):
            try:
                answer.attach(listing)
            except InputError as error:
                raise InputError(f"{answer.name}: {error}") from None
    return answers
