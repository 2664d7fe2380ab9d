"""Runs the `jspga` command: finds the subcommand, and turns its errors into exit codes."""

import argparse
import atexit
import errno
import gc
import importlib
import io
import keyword
import logging
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from jspga import __version__
from jspga.cli.codes import BAD_INPUT, DONE, FAILED, INTERRUPTED
from jspga.kernels.sources import KernelError
from jspga.model.errors import FailedError, InputError, as_a_bug, suggestion

# Each command is a module here, with a docstring, EXAMPLES, add_arguments and main.
# Only the command in use is imported.
COMMANDS = {
    "reproduce": "run an experiment, from instances to report; by default the paper's",
    "verify": "check that an archive is whole and that its results follow",
    "compare": "say whether two runs of an experiment agree",
    "run": "run the genetic algorithm, or another, once",
    "solve": "find a near-optimal schedule in seconds",
    "template": "write a workbook of orders, routings and shifts to fill in",
    "import": "say what a shop's own tables mean, so that every command can read them",
    "quote": "say when one more order could be delivered",
    "what-if": "compare a shop with a changed copy of it",
    "advise": "say which overtime, pins or splits would rescue late orders",
    "risk": "give each order's chance of being on time",
    "review": "set a plan beside what the floor has reported",
    "load": "set the work that is due in each week beside the hours that there are",
    "print": "print lists of work, route cards or the chart",
    "board": "open a workbook's plan in the browser, to steer it and report progress",
    "floor": "list what the shop floor has reported, or add a report",
    "check": "say whether a schedule is feasible, and what clashes",
    "gantt": "draw a schedule",
    "convert": "write an instance in another form",
    "instances": "list the bundled instances",
    "generate": "write random shops, by Taillard's generator or another",
}

_BAD_PATH = (
    *(errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.ELOOP, errno.ENAMETOOLONG),
    *(errno.EACCES, errno.EPERM, errno.EROFS),
)

_EPILOG = """\
examples:
  jspga reproduce quick
  jspga solve ft10 --out best.json
  jspga gantt ft10 best.json --out best.png

`jspga COMMAND --help` explains a command.
exit codes: 0 done, 1 a check or a stage failed, 2 bad input, 130 interrupted"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None, epilog: str) -> None:
        # Flags may not be abbreviated, since a script that did so could break on a new flag.
        super().__init__(prog, None, description, epilog, allow_abbrev=False)
        self.formatter_class = argparse.RawDescriptionHelpFormatter

    def error(self, message: str) -> NoReturn:
        raise InputError(message, f"See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads is only a delay
    gc.set_threshold(100_000)  # a large shop is millions of objects, and hardly any garbage
    atexit.register(gc.freeze)  # or the exit would go through all of them, more than once
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, notes = logging.getLogger("jspga"), _Notes()
    level = logger.level
    logger.addHandler(notes)
    logger.setLevel(logging.INFO)
    try:
        code = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return code
    except InputError as error:
        return _fail(error, FAILED if isinstance(error, FailedError) else BAD_INPUT)
    except KernelError as error:
        return _fail(error, FAILED)
    except MemoryError:
        return _fail("out of memory. Use a smaller population or instance.", FAILED)
    except BrokenPipeError:  # as in `jspga instances | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    except OSError as error:
        if error.errno == errno.EBUSY:
            return _fail(f"{error.filename}: {error.strerror}. Close it, and try again.", BAD_INPUT)
        if error.errno in _BAD_PATH:
            return _fail(f"{error.filename or '.'}: {error.strerror}. Check the path.", BAD_INPUT)
        return _fail(f"{error.filename or 'output'}: {error.strerror or error}.", FAILED)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:
        return _fail(as_a_bug(error), FAILED)
    finally:
        logger.removeHandler(notes)
        logger.setLevel(level)


def _dispatch(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        listing = "\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items())
        parser = _Parser("jspga", f"Genetic algorithms for the job shop.\n\n{listing}", _EPILOG)
        parser.add_argument("--version", action="version", version=f"jspga {__version__}")
        parser.add_argument("command", metavar="COMMAND", help="one of those above")
        given = parser.parse_known_args(argv or ["--help"])[0].command
        remedy = f"{suggestion(given, COMMANDS)}The commands are {', '.join(COMMANDS)}."
        raise InputError(f"{argv[0]!r} is not a command", remedy)

    command = importlib.import_module(f"jspga.cli.{module_of(argv[0])}")
    parser = _Parser(f"jspga {argv[0]}", command.__doc__, f"examples:\n{command.EXAMPLES}")
    command.add_arguments(parser)
    own, passed_on = argv[1:], []
    if argv[0] == "reproduce" and "--" in own:
        own, passed_on = own[: own.index("--")], own[own.index("--") + 1 :]
    return int(command.main(parser.parse_args(own, argparse.Namespace(passed_on=passed_on))))


def module_of(command: str) -> str:
    return command.replace("-", "_") + "_" * keyword.iskeyword(command)


def _fail(message: object, code: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return code


class _Notes(logging.Handler):
    """Prints each note once, on standard error."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._seen:
            self._seen.add(message)
            print(("note: " if record.levelno > logging.INFO else "") + message, file=sys.stderr)
