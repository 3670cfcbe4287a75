"""An MPS or LP file is both a model and its feasible set. The claim decides which is meant."""

from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.solutions import is_solution
from exactdd.formats.readers import READERS
from exactdd.formats.reading import detect_format, is_program, read_source
from exactdd.formats.source import Source
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp


def read_problem_of(
    claim: Source,
    source: Source,
    *,
    image: bool = False,
    numbers: Reading | None = None,
    format: str | None = None,
    **options: Any,
) -> "Polyhedron | Vlp":
    """The model if the claim is a solver's solution, or if `image` asks for it. Otherwise as `read`."""
    if is_program(source, format):
        program = READERS[format or detect_format(source)].parse(source, ReadOptions(numbers))
        if image or is_solution(claim, program.columns):
            model: Vlp = program.model()
            return model
        if not options.get("table"):  # about which `read` has a warning
            feasible_set: Polyhedron = program.feasible_set().polyhedron()
            return feasible_set
    problem = read_source(source, numbers=numbers, format=format, **options)
    if image and isinstance(problem, Polyhedron):
        raise source.error(None, "has no objectives, so it has no image: drop --image")
    return problem
