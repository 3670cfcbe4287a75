"""The variables of a MATLAB file.

SciPy's reader is compiled code that trusts the file, and a damaged one can crash it. So it runs in a
process of its own, as a script that hands back a .npz archive.
"""

import io
import subprocess
import sys
from typing import Any

OBJECT_MARK = "a cell, struct or object"


def as_npz(data: bytes, max_entries: int) -> bytes:
    from exactdd.errors import InputError

    # -P keeps this folder off the module path, where its files would hide others of the same name.
    command = [sys.executable, "-P", __file__, str(max_entries)]
    try:
        if not sys.executable:  # as in an embedded Python
            raise OSError("it is not set")
        done = subprocess.run(command, input=data, capture_output=True)
    except OSError as error:
        raise InputError(
            f"a .mat file is read in a second Python process, but sys.executable cannot be started "
            f"({error.strerror or error}): set it, or load the arrays with scipy.io.loadmat"
        ) from None
    if done.returncode != 0:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise InputError(f"is not a readable .mat file: {cause or 'it is damaged'}")
    return done.stdout


def _variables(data: bytes, max_entries: int) -> dict[str, Any]:
    """Each is loaded alone, since SciPy can neither list nor tell apart objects such as strings."""
    import math

    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import MatlabOpaque, matfile_version

    try:
        from scipy.io.matlab import varmats_from_mat
    except ImportError:  # the oldest SciPy that we allow does not export it
        from scipy.io.matlab._mio5 import varmats_from_mat

    is_first_version = matfile_version(io.BytesIO(data))[0] == 0
    files = (
        [io.BytesIO(data)] if is_first_version else [file for _, file in varmats_from_mat(io.BytesIO(data))]
    )
    variables = {}
    for file in files:
        try:
            declared = whosmat(file)
        except TypeError:  # an object has no shape
            declared = []
        for name, shape, _ in declared:
            if math.prod(shape) > max_entries:
                sys.exit(f"{name} declares the shape {shape}, beyond the limit of {max_entries:,} entries")
        for name, value in loadmat(file).items():
            if isinstance(value, MatlabOpaque) and "s0" in (value.dtype.names or ()):
                name = value.flat[0]["s0"].decode("latin-1")
            if name and not name.startswith("__"):
                variables[name] = value
    return variables


def _numeric_variables(data: bytes, max_entries: int) -> dict[str, Any]:
    import numpy as np
    from scipy.io.matlab import MatlabOpaque

    if data.startswith(b"MATLAB 7.3"):
        sys.exit("version 7.3 is HDF5; in MATLAB, save it again with the option -v7")
    variables = _variables(data, max_entries)
    plain = [value for value in variables.values() if not isinstance(value, MatlabOpaque)]
    if len(plain) == 1 and plain[0].dtype.names and plain[0].size == 1:  # one struct stands for its fields
        variables = {name: plain[0].flat[0][name] for name in plain[0].dtype.names}
    arrays = {
        name: value.toarray() if hasattr(value, "toarray") else value for name, value in variables.items()
    }
    # Whatever else stays as a mark, so that under a name that counts it is refused and not passed over.
    return {name: np.array(OBJECT_MARK) if value.dtype.hasobject else value for name, value in arrays.items()}


def _main() -> None:
    import zipfile

    import numpy as np

    variables = _numeric_variables(sys.stdin.buffer.read(), int(sys.argv[1]))
    if not variables:
        sys.exit("it holds no variables")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in variables.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array)
    sys.stdout.buffer.write(buffer.getvalue())


if __name__ == "__main__":
    _main()
