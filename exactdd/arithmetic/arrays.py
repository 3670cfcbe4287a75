"""The name of an array of floats. Importing this loads NumPy, so the package's own `__init__` does not."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
