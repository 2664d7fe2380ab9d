"""The public surface as lines of text, so that what is added or lost shows in a diff."""

import argparse
import importlib
import inspect

import jspga
from jspga.cli.main import COMMANDS, module_of


def lines():
    return sorted({*_library(), *_commands()})


def _library():
    for name in jspga.__all__:
        thing = getattr(jspga, name)
        yield name
        yield from _parameters(name, thing)
        if inspect.isclass(thing):
            bases = {base.__name__ for base in thing.__mro__[:-1]} - {name}
            yield from (f"{name} is a {base}" for base in bases)

    shop = jspga.Instance([[(0, 1)]])
    trial = jspga.run(shop, evaluations=100)
    examples = {
        "Instance": shop,
        "Instance.operations[0]": shop.operations[0],
        "Episodes": jspga.Episodes(shop),
        "Episodes.graph()": jspga.Episodes(shop).graph(),
        "Schedule": trial.schedule,
        "Verdict": jspga.check(trial.schedule),
        "InputError": jspga.InputError("cause"),
        "run()": trial,
        "solve()": jspga.solve(shop, iterations=1),
    }
    for name, example in examples.items():
        for member in set(dir(example)) - set(dir(ValueError)) - set(dir(tuple)):
            if not member.startswith("_"):
                yield f"{name}.{member}"
                if inspect.ismethod(value := getattr(example, member)):
                    yield from _parameters(f"{name}.{member}", value)


def _parameters(name, function):
    for place, one in enumerate(inspect.signature(function).parameters.values(), start=1):
        if one.kind is one.VAR_KEYWORD:  # the flags of the commands name these
            yield f"{name}(**)"
        else:
            how = "keyword" if one.kind is one.KEYWORD_ONLY else f"argument {place}"
            default = "required" if one.default is one.empty else f"default {one.default!r}"
            yield f"{name}({one.name}): {how}, {default}"


def _commands():
    for command in COMMANDS:
        yield f"jspga {command}"
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"jspga.cli.{module_of(command)}").add_arguments(parser)
        positional = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            default = "required" if action.required else f"default {action.default}"
            value = "no value" if action.nargs == 0 else "a value"
            for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]:
                yield f"jspga {command} {flag}: {value}, {default}"
                yield from (f"jspga {command} {flag} {choice}" for choice in action.choices or ())
                if flag == "--objective":  # which takes sums too, and so cannot list its choices
                    shop = jspga.Instance([{"name": "A", "due": 1, "operations": [(0, 1)]}])
                    names = (
                        shop.with_objective(name).objective for name in ("makespan", "tardiness")
                    )
                    yield from (f"jspga {command} {flag} {name}" for name in names)

    from jspga.ga.settings import KEYS

    for key, setting in KEYS.items():
        flag, allowed = f"jspga run --{key.replace('_', '-')}", setting.metadata["allowed"]
        yield from (f"{flag} {value}" for value in allowed)  # names, or the two bounds


if __name__ == "__main__":
    print(*lines(), sep="\n")
