"""The engine that a shop gets."""

from jspga.model.instance import Instance
from jspga.solver.classic import Classic
from jspga.solver.engine import Engine


def engine_for(instance: Instance, alone: bool = False) -> Engine:
    """An engine that runs `alone`, with no population round it, is a tabu search throughout."""
    if instance.is_classic:
        return Classic(instance, alone)
    from jspga.solver.general import General  # here, so that a classic shop starts no later

    return General(instance, tabu_only=alone)
