"""NumPy records, which compiled code can read by name."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any  # one element of an array of records
TYPES = {"real": "f8", "rough": "f4", "whole": "i4", "long": "i8", "triple": "3i4", "flag": "?", "code": "u8"}


def record_type(**fields: str) -> np.dtype[Any]:
    """Each keyword is a type, and its value names the fields that have it."""
    return np.dtype([(name, TYPES[kind]) for kind, names in fields.items() for name in names.split()], align=True)
