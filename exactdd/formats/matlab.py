"""The variables of a MATLAB file.

SciPy's reader is compiled code that trusts the file, and a damaged one can crash it. So it runs in a
process of its own, as a script that hands back a .npz archive.
"""

import io
import subprocess
import sys
from typing import Any


def as_npz(data: bytes, max_entries: int) -> bytes:
    from exactdd.errors import InputError

    # -P keeps this folder off the module path, where its files would hide others of the same name.
    done = subprocess.run([sys.executable, "-P", __file__, str(max_entries)], input=data, capture_output=True)
    if done.returncode != 0:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise InputError(f"is not a readable .mat file: {cause or 'it is damaged'}")
    return done.stdout


def _numeric_variables(data: bytes, max_entries: int) -> dict[str, Any]:
    import math

    import numpy as np
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        sys.exit("version 7.3 is HDF5; in MATLAB, save it again with the option -v7")
    for name, shape, _ in whosmat(io.BytesIO(data)):
        if math.prod(shape) > max_entries:
            sys.exit(f"{name} declares the shape {shape}, beyond the limit of {max_entries:,} entries")
    variables = {
        name: value for name, value in loadmat(io.BytesIO(data)).items() if not name.startswith("__")
    }
    if len(variables) == 1:
        (only,) = variables.values()
        if only.dtype.names and only.size == 1:  # one struct stands for its fields
            variables = {name: only.flat[0][name] for name in only.dtype.names}
    arrays = {
        name: value.toarray() if hasattr(value, "toarray") else value for name, value in variables.items()
    }
    # Cells and structs stay as a mark, so that one under a name that counts is refused and not passed over.
    return {
        name: np.array("a cell or struct") if value.dtype.hasobject else value
        for name, value in arrays.items()
    }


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
