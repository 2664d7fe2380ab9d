import numpy as np
from numpy.typing import NDArray

SOURCE_DIGEST: str

class Shop:
    def __init__(self, arrays: object) -> None: ...
    def follow(self, option: int, previous: int, free: int, ready: int) -> tuple[int, int]: ...
    def decode(
        self,
        rows: NDArray[np.int32],
        by_machine: bool,
        options: NDArray[np.int32],
        values: NDArray[np.float64],
        last_starts: NDArray[np.int64],
        last_options: NDArray[np.int32],
    ) -> None: ...

class Annealer:
    def __init__(self, shop: Shop, jobs: NDArray[np.int32], seed: int) -> None: ...
    def run(self, moves: int, temperature: float) -> bool: ...
    @property
    def best(self) -> tuple[float, float]: ...
    def write_best(self, starts: NDArray[np.int64], options: NDArray[np.int32]) -> None: ...
