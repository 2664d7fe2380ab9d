"""Seeds all that a user's function may draw its random numbers from."""

import random

import numpy as np


def seeded(seed: int) -> np.random.Generator:
    """Give the function's own generator, and seed the global ones of Python and NumPy too."""
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    return np.random.Generator(np.random.PCG64(seed))
