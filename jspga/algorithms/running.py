"""One run of any algorithm."""

from dataclasses import dataclass, field
from typing import Any

from jspga.algorithms import settings as of_algorithms
from jspga.algorithms.flags import FLAGS
from jspga.formats.source import own_code
from jspga.ga import trial
from jspga.ga.settings import KEYS
from jspga.model.checker import checked
from jspga.model.errors import FailedError, note
from jspga.model.instance import Instance
from jspga.model.result import Result, Watch, require_search_inputs


@dataclass(frozen=True, kw_only=True)
class Judged(Result):
    """`repeatable` is false under a time limit, where the clock decides how far a search gets."""

    repeatable: bool
    code_sha256: str | None = field(repr=False)  # of a user's own file


def run(instance: Instance, *, seed: int = 0, watch: Watch | None = None, **settings: Any) -> Any:
    """Run the GA once, or another `algorithm`. The keywords are the flags of `jspga run`.

    As it goes on, `watch` is told the share of the budget spent and the best objective. If it
    returns True, the run stops there.
    """
    require_search_inputs(instance, seed)
    instance = instance.with_objective(settings.pop("objective", None) or instance.objective)
    algorithm = of_algorithms.checked("algorithm", settings.get("algorithm", "ga"))
    parameters = of_algorithms.parameters_of(algorithm)
    for key, value in list(settings.items()):
        if key not in KEYS or algorithm != "ga":
            settings[key] = of_algorithms.checked(key, value)
        if not of_algorithms.has(algorithm, parameters, key):
            if key not in of_algorithms.COMMON:
                raise of_algorithms.no_setting(key, {algorithm: parameters})
            if settings.pop(key) not in (None, 1):
                note(f"{algorithm} has no setting {key}")
    if of_algorithms.is_counted_ga(settings):
        of_the_ga = {key: value for key, value in settings.items() if key in KEYS}
        result = trial.run(instance, seed=seed, watch=watch, **of_the_ga)
        checked(result.schedule)
        return result
    return _judged(instance, int(seed), watch, settings, parameters)


def _judged(
    instance: Instance,
    seed: int,
    watch: Watch | None,
    given: dict[str, Any],
    parameters: of_algorithms.Parameters,
) -> Judged:
    from jspga.algorithms import judge  # here, so that the GA starts no later for it

    settings = of_algorithms.that_apply(given, parameters)
    algorithm, keywords = settings["algorithm"], of_algorithms.keywords(settings, parameters)
    of_algorithms.require_installed([algorithm])
    of_algorithms.require_room(settings, instance)
    digest = own_code.digest(keywords["crossover"] if algorithm == "ga" else algorithm)
    job = judge.Job(instance, seed, algorithm, settings["time_limit"], keywords)
    schedule, fields = judge.judge(job, settings["threads"], watch)
    if schedule is None and fields["interrupted"]:
        raise KeyboardInterrupt
    if schedule is None:
        raise FailedError("it gave no schedule in time", "Give it longer.", algorithm)
    for flag in fields["timing"]["flags"]:
        note(f"{algorithm} {FLAGS[flag]}")
    return Judged(schedule=schedule, settings=settings, code_sha256=digest, **fields)
