"""NumPy's .npy and .npz files and MATLAB's .mat files. Pickles are never loaded."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import rational, to_float
from exactdd.errors import ExactDDError, InputError
from exactdd.formats import matlab
from exactdd.formats.array_problems import problem_of, warn_of_lost_objectives
from exactdd.formats.listing import Listing, keys_of, row_text
from exactdd.formats.named import ALIASES, KEYS, SHORT_NAMES, doubt_unread, from_named, read_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import MAX_UNPACKED_BYTES, Source
from exactdd.formats.tables.plain import from_bare_rows

MAX_ENTRIES = 10**8

# Beside a float array that had to be rounded stands its exact text, under its name with this ending.
_EXACT = "_exact"


def parse(source: Source, format: str, options: ReadOptions) -> Any:
    """A listing, or a vector optimization problem."""
    with source.named_in_errors():
        return _value(source, format, options)


def _value(source: Source, format: str, options: ReadOptions) -> Any:
    data, numbers, finite, table = source.data, options.numbers, options.finite, options.table
    with _damage_reported(format):
        if format == "mat":
            data = matlab.as_npz(data, MAX_ENTRIES)
        arrays = {"": _load_npy(data)} if format == "npy" else _load_npz(data)
    known = {*KEYS, *ALIASES, *SHORT_NAMES}
    tables = [array for name, array in arrays.items() if name in known or not _is_mark(array)]
    if len(tables) == 1 and (table is not None or not {*arrays} & known - {"A"}):
        (array,) = tables
        if array.ndim != 2:
            raise InputError(f"expected a table with rows and columns, not an array of shape {array.shape}")
        return from_bare_rows(
            read_rows(_as_lists(array), "the table", numbers, finite), array.shape[1], options
        )
    named = {
        name: _entry(name, array, arrays.get(name + _EXACT))
        for name, array in arrays.items()
        if not name.endswith(_EXACT)
    }
    widths = [array.shape[1] for array in arrays.values() if array.ndim == 2 and not array.size]
    dim = max(widths, default=0) or options.claim_dim
    has_objectives = bool(named.get("C")) and not options.claim_dim
    cause = "'exactdd solve' takes it so"
    if has_objectives and not options.wants_set:
        try:
            rows = {key: entry for key, entry in named.items() if key not in ("bounds", "b_lower")}
            return problem_of(source, named, from_named(rows, numbers, finite, dim), options)
        except InputError as error:
            if named.get("bounds") or named.get("b_lower"):
                raise
            cause = str(error)
    listing = from_named(named, numbers, finite, dim)
    if has_objectives:
        warn_of_lost_objectives(source, cause)
    if not options.claim_dim:
        doubt_unread(source, {**named, "C": None}, listing)
    return listing


def dump(listing: Listing, format: str) -> bytes:
    buffer = io.BytesIO()
    if format == "npy":
        floats, texts = _floats_and_texts(
            _as_one_table(listing), listing.ambient_dim + (listing.A is not None)
        )
        np.save(buffer, floats if texts is None else texts)
        return buffer.getvalue()
    arrays: dict[str, Any] = {"ambient_dim": np.array(listing.ambient_dim)}
    for key in keys_of(listing.side):
        is_column = key in ("b", "b_eq")
        rows = [[x] for x in getattr(listing, key)] if is_column else getattr(listing, key)
        floats, texts = _floats_and_texts(rows, 1 if is_column else listing.ambient_dim)
        arrays[key] = floats.ravel() if is_column and format == "npz" else floats
        if texts is not None:
            arrays[key + _EXACT] = np.array([" ".join(row) for row in texts.tolist()])
    if format == "npz":
        np.savez_compressed(buffer, **arrays)
    else:
        from scipy.io import savemat

        savemat(buffer, arrays, do_compression=True)
    return buffer.getvalue()


@contextmanager
def _damage_reported(format: str) -> Iterator[None]:
    """NumPy, zipfile and SciPy signal a damaged file by errors of almost any class."""
    try:
        yield
    except ExactDDError:
        raise
    except Exception as error:
        raise InputError(
            f"is not a readable .{format} file: {str(error)[:200] or type(error).__name__}"
        ) from None


def _is_mark(array: Any) -> bool:
    return array.ndim == 0 and array.item() == matlab.OBJECT_MARK


def _check_shape(shape: tuple[int, ...]) -> None:
    if math.prod(max(1, n) for n in shape) > MAX_ENTRIES:
        raise InputError(f"declares an array of shape {shape}, beyond the limit of {MAX_ENTRIES:,} entries")


def _load_npy(data: bytes) -> Any:
    file = io.BytesIO(data)
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    shape, _, dtype = (
        np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    )(file)
    _check_shape(shape)
    if dtype.hasobject:
        raise InputError("holds pickled objects, which are never loaded: save numbers or strings instead")
    if math.prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise InputError(f"is cut short: it declares an array of shape {shape}")
    return np.load(io.BytesIO(data), allow_pickle=False)


def _load_npz(data: bytes) -> dict[str, Any]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise InputError("is a zip file without arrays; save a spreadsheet as CSV")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**30} GiB")
        return {member.filename[:-4]: _load_npy(archive.read(member)) for member in members}


def _as_lists(array: Any) -> Any:
    if array.dtype.kind == "f" and array.dtype.itemsize != 8 and array.ndim:
        # Single precision stays itself, for the readings that depend on it.
        return [_as_lists(row) for row in array] if array.ndim > 1 else list(array)
    return (array.astype(int) if array.dtype.kind == "b" else array).tolist()


def _entry(name: str, array: Any, texts: Any) -> Any:
    key = ALIASES.get(name, name)
    if key == "ambient_dim" and array.size == 1:
        return array.item()
    if array.size == 0:
        return []
    is_column = key in ("b", "b_eq")
    if is_column and array.size == max(array.shape, default=1):
        array = array.ravel()
    if texts is not None and texts.dtype.kind == "U" and array.dtype.kind == "f":
        rows = [
            [rational(word, where=name + _EXACT) for word in row.split()] for row in texts.ravel().tolist()
        ]
        # Floats that were edited since they were written are the newer truth.
        if [to_float(x) for row in rows for x in row] == array.ravel().tolist():
            return rows
    return _as_lists(array)


def _as_one_table(listing: Listing) -> list[Any]:
    if listing.side == "both" or listing.A_eq or listing.rays or listing.lines:
        raise InputError(
            "a .npy file holds just points or just inequalities, and this set needs more: use .npz"
        )
    return (
        list(listing.vertices or []) if listing.A is None else [(*a, b) for a, b in zip(listing.A, listing.b)]
    )


def _floats_and_texts(rows: Any, width: int) -> tuple[Any, Any]:
    """The nearest floats, and the exact text too if any of them is rounded."""
    floats = np.array([[to_float(x) for x in row] for row in rows], dtype=np.float64).reshape(-1, width)
    pairs = zip(floats.ravel().tolist(), (x for row in rows for x in row))
    is_exact = all(math.isfinite(rounded) and Fraction(rounded) == x for rounded, x in pairs)
    return floats, None if is_exact else np.array([row_text(row) for row in rows])
