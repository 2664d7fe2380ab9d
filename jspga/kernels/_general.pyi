import numpy as np
from numpy.typing import NDArray

from jspga.kernels._tabu import Incumbent

SOURCE_DIGEST: str
MOST_OPERATORS: int

class _AnyShop:
    def dispatch(
        self,
        urgency: NDArray[np.float64],
        latest: NDArray[np.float64],
        slack: float,
        idling: float,
        setup: float,
        extra_work: float,
        out: NDArray[np.int32],
    ) -> tuple[float, float]: ...
    def starts(
        self, sequence: NDArray[np.int32], out: NDArray[np.int64]
    ) -> tuple[float, float]: ...
    def anneal(
        self,
        sequence: NDArray[np.int32],
        iterations: int,
        seconds: float,
        hot: float,
        cold: float,
        bound: tuple[float, float],
        settles_ties: bool,
        seed: int,
        incumbent: Incumbent,
        out: NDArray[np.int32],
    ) -> tuple[tuple[float, float], int]: ...
    def approach(
        self,
        sequence: NDArray[np.int32],
        old_starts: NDArray[np.int64],
        old_options: NDArray[np.int32],
        enough: float,
        price: float,
        iterations: int,
        seconds: float,
        seed: int,
        incumbent: Incumbent,
        out: NDArray[np.int32],
    ) -> tuple[tuple[float, float], int]: ...

class Shop(_AnyShop):
    def __init__(self, arrays: object) -> None: ...
    def sweep(
        self,
        sequence: NDArray[np.int32],
        iterations: int,
        seconds: float,
        hot: float,
        cold: float,
        bound: float,
        seed: int,
        incumbent: Incumbent,
        out: NDArray[np.int32],
    ) -> tuple[tuple[float, float], int]: ...
    sweep_by_job = sweep
    def recombine(
        self,
        guide: NDArray[np.int32],
        sequence: NDArray[np.int32],
        iterations: int,
        seconds: float,
        hot: float,
        cold: float,
        bound: float,
        seed: int,
        incumbent: Incumbent,
        out: NDArray[np.int32],
    ) -> tuple[tuple[float, float], int]: ...
    def tabu_search(
        self,
        sequence: NDArray[np.int32],
        iterations: int,
        seconds: float,
        bound: float,
        seed: int,
        incumbent: Incumbent,
        out: NDArray[np.int32],
    ) -> tuple[tuple[float, float], int]: ...

class ResourceShop(_AnyShop):
    def __init__(self, arrays: object, more: object) -> None: ...
    def dispatch(
        self,
        urgency: NDArray[np.float64],
        latest: NDArray[np.float64],
        slack: float,
        idling: float,
        setup: float,
        extra_work: float,
        out: NDArray[np.int32],
        waiting: float = 0,
        most_tried: int = 12,
    ) -> tuple[float, float]: ...
    def search_with_operators(
        self,
        order: NDArray[np.int32],
        iterations: int,
        seconds: float,
        hot: float,
        cold: float,
        bound: float,
        seed: int,
        incumbent: Incumbent,
    ) -> int: ...
    def members(self, sequence: NDArray[np.int32], out: NDArray[np.int32]) -> None: ...
