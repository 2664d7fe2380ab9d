import numpy as np
from numpy.typing import NDArray

SOURCE_DIGEST: str

class Shop:
    def __init__(
        self, job: NDArray[np.int32], machine: NDArray[np.int32], duration: NDArray[np.int64]
    ) -> None: ...
    def decode(
        self,
        rows: NDArray[np.int32],
        by_machine: bool,
        makespans: NDArray[np.int64],
        last_starts: NDArray[np.int64],
    ) -> None: ...

class Annealer:
    def __init__(self, shop: Shop, jobs: NDArray[np.int32], seed: int) -> None: ...
    def run(self, moves: int, temperature: float) -> bool: ...
    @property
    def best(self) -> int: ...
    def best_starts(self, out: NDArray[np.int64]) -> None: ...
