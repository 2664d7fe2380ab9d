"""Counts the evaluations that a user's algorithm makes through `evaluate` and `decode`."""

import math


class BudgetSpent(BaseException):
    """Ends a search. It is no Exception, so that the algorithm's own handlers let it pass."""


class Evaluations:
    def __init__(self) -> None:
        self.budget, self.count = math.inf, 0
        self._may_decode = False

    def add_batch(self, size: int) -> None:
        """The batch in which the budget runs out is allowed, as the GA's last generation is."""
        if self.count >= self.budget:
            raise BudgetSpent
        self.count, self._may_decode = self.count + size, True

    def add_decoding(self) -> None:
        """The first after a batch is free, since it makes a schedule of what was just evaluated."""
        if not self._may_decode:
            self.add_batch(1)
        self._may_decode = False


EVALUATIONS = Evaluations()  # of this process, which runs one algorithm
