"""Finds out what a user's code loads, by listening to Python's audit events while it runs.

loaded.py describes the keys and states that it tells.
"""

import contextlib
import json
import os
import re
import shutil
import site
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any

from jspga.formats.source import files
from jspga.formats.source.own_code import is_installed
from jspga.kernels import sources, system
from jspga.model.errors import InputError, quoted
from jspga.study.experiment.loaded import Loaded, name_of, state_of

Tell = Callable[[str, str | None], None]

UNSEEN = "unseen:"

# These hold time zones and fonts, and libraries use the caches, so neither can be refused.
_SYSTEM = ("/dev", "/proc", "/sys", "/etc", "/usr/lib", "/usr/share", "C:/Windows")
_CACHES = ("~/.cache", "~/.config", "/dev/shm", "~/.matplotlib")
_STARTS = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn")
_UNSEEN = {
    **dict.fromkeys((*_STARTS, "os.fork"), "starts another process"),
    "socket.connect": "uses the network",
}


@contextlib.contextmanager
def watching(
    home: Path,
    listed: list[str] | None,
    tell: Tell,
    strict: bool = True,
    weights: Path | None = None,
) -> Iterator[None]:
    """Tell all that the code in the folder `home` loads while the block runs.

    A `listed` set of files vouches for what cannot be seen. Without one, that is refused if
    `strict`, and else told as UNSEEN. An audit hook stays for good, so this is for a process that
    runs one trial. The folder of `weights` has a record of its own, so nothing in it is told.
    """
    listener = _Listener(home, tell, vouched=listed is not None, strict=strict, weights=weights)
    for name in listed or ():
        listener.record(f"file:{name}")
    sys.dont_write_bytecode = True
    sys.addaudithook(listener)
    os.environ.__class__ = getattr(os, "environb", os.environ).__class__ = _AuditedEnvironment
    try:
        yield
    finally:
        listener.ended = True
    if listener.refusal:  # the user's code caught it
        raise listener.refusal


@contextlib.contextmanager
def watching_into(
    log: str, home: Path, listed: list[str] | None, weights: Path | None = None
) -> Iterator[None]:
    """Watch an algorithm, which may fork or be killed, so each finding goes to the log at once."""
    with Path(log).open("ab", buffering=0) as file:

        def tell(key: str, state: str | None) -> None:
            file.write(f"{json.dumps([key, state])}\n".encode())

        with watching(home, listed, tell, strict=False, weights=weights):
            yield


def findings_in(log: Path) -> Loaded:
    """Read what `watching_into` has written."""
    return dict(map(json.loads, log.read_bytes().splitlines()))


class _AuditedEnvironment(os._Environ):  # type: ignore[type-arg]
    """Python has no audit event for the reading of an environment variable, so this raises one."""

    def __getitem__(self, name: Any) -> Any:
        sys.audit("jspga.getenv", os.fsdecode(name))
        return super().__getitem__(name)

    def __iter__(self) -> Iterator[Any]:
        sys.audit("jspga.getenv", "*")
        return super().__iter__()


def _keys_of_module(file: Path) -> Iterator[str]:
    if file.is_relative_to(files.PACKAGE):
        kernels = file.name.partition(".")[0][1:]
        for path in [file.resolve()] if file.suffix == ".py" else sources.source_files(kernels):
            yield f"code:{files.source_name(path)}"
        return
    sites = *site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("platlib")
    for folder in sites:
        if file.is_relative_to(folder) and folder != sys.prefix:  # which Windows lists too
            yield f"library:{file.relative_to(folder).parts[0].partition('.')[0]}"


class _Listener:
    def __init__(
        self, home: Path, tell: Tell, vouched: bool, strict: bool, weights: Path | None
    ) -> None:
        self._home, self._tell, self._vouched, self._strict = home, tell, vouched, strict
        self._began, self._weights = time.time(), weights
        self._written: set[Path] = set()
        self._thread = threading.local()
        self._told: set[str] = set()
        self.refusal: InputError | None = None
        self.ended = False
        self._handlers = {
            "open": self._on_open,
            "import": lambda module, file, *_: self._on_extension(file),
            "exec": lambda code: self._on_module(getattr(code, "co_filename", "")),
            "ctypes.dlopen": lambda name: self._on_read(name if os.sep in str(name) else None),
            "sqlite3.connect": lambda file: self._on_open(file, None, os.O_RDWR),
            "os.rename": lambda source, target, *_: self._on_open(target, None, os.O_TRUNC),
            "jspga.getenv": self._on_variable,
            "os.listdir": self._on_listing,
            "os.scandir": self._on_listing,
        }

    def __call__(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self.ended or (event not in self._handlers and event not in _UNSEEN):
            return
        if getattr(self._thread, "busy", False):  # with the reading that a digest takes
            return
        self._thread.busy = True
        try:
            if event in self._handlers:
                self._handlers[event](*arguments)  # type: ignore[operator]
            elif not self._in_a_librarys_import():
                self._on_unseen(event, arguments)
        finally:
            self._thread.busy = False

    def _on_unseen(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self._strict and not self._vouched:
            self._refuse(
                f"it {_UNSEEN[event]}, so what it reads cannot be watched",
                "List all that it reads in the experiment, as in `files: [tool, data.bin]`.",
            )
        if event != "os.fork" and not self._vouched:  # a fork goes on listening
            self.record(UNSEEN)
        if event in _STARTS:
            folder = _path(arguments[2]) if event == "subprocess.Popen" else None
            given = (part if isinstance(part, list | tuple) else [part] for part in arguments[:2])
            texts = [os.fsdecode(word) for words in given for word in words if _path(word)]
            self._on_command(texts, folder or Path.cwd())

    def _on_command(self, texts: list[str], folder: Path) -> None:
        """Record each word of a command that names a program, a file or a variable to a shell."""
        words = (word for text in texts for word in (text, *re.split(r"[\s;|&<>()='\"]+", text)))
        for word in dict.fromkeys(filter(None, words)):
            self._on_shell_text(word)
            if os.sep not in word and (found := shutil.which(word)):
                self.record(f"command:{word}")
                self._on_named(Path(found))
            self._on_named(Path(os.path.normpath(folder / os.path.expanduser(word))))  # noqa: PTH111

    def _on_named(self, path: Path) -> None:
        if not os.path.isfile(path) or path in self._written or path.samefile(sys.executable):
            return
        is_program = os.access(path, os.X_OK)
        if files.name_within(path, self._home) or is_installed(path) or not self._watched(path):
            self._on_read(path)
            self._on_module(str(path))
        elif is_program or not _lies_under(path, _SYSTEM):
            self.record(f"{'program' if is_program else 'outside'}:{name_of(path, self._home)}")
        if is_program and os.access(path, os.R_OK):
            with path.open("rb") as file:
                if re.match(rb"#!.*sh\b", file.readline(100)):
                    self._on_shell_text(os.fsdecode(file.read()))

    def _on_shell_text(self, text: str) -> None:
        for name in system.variables_in(text):
            self._on_variable(name)

    def _on_variable(self, name: str) -> None:
        """Record a variable that was read. PATH counts only through the programs found on it."""
        covered = name == "PATH" or name.startswith("JSPGA_") or "variable:*" in self._told
        if not covered and not self._in_a_librarys_import():
            self.record(f"variable:{name}")

    def _on_extension(self, file: str | None) -> None:
        if file and not Path(file).is_relative_to(files.PACKAGE):
            self._on_read(file)
        self._on_module(file or "")

    def _on_module(self, file: str) -> None:
        for key in _keys_of_module(Path(file)):
            self.record(key)

    def _on_open(self, file: Any, mode: str | None, flags: int) -> None:
        if not (path := self._watched(file)):
            return
        if flags & (os.O_TRUNC | os.O_EXCL):
            self._written.add(path)
        elif not flags & os.O_WRONLY:
            self._on_read(path)
        writes = flags & (os.O_TRUNC | os.O_WRONLY | os.O_RDWR) and "__pycache__" not in path.parts
        if writes and not self._in_a_librarys_import():
            self.record(f"wrote:{name_of(path, self._home)}")

    def _on_read(self, file: Any) -> None:
        path = self._watched(file)
        if not path or path in self._written or is_installed(path) or os.path.isdir(path):
            return
        if "__pycache__" in path.parts:
            if path.suffix == ".pyc" and not path.is_relative_to(files.PACKAGE):
                # Python then reads the source. It trusts bytecode by date, which an edit may keep.
                raise FileNotFoundError(path)
        elif path.is_relative_to(files.PACKAGE) or path.parent == files.PROJECT / "instances":
            self.record(f"code:{files.source_name(path)}")
        elif name := files.name_within(path, self._home):
            if not name.isprintable():
                cause = f"it reads {quoted(name)}, a name that no archive can list"
                self._refuse(cause, "Rename it.")
            self.record(f"file:{name}")
        elif self._in_a_librarys_import() or not os.path.isfile(path):
            return
        elif _lies_under(path, _CACHES):
            self.record(f"outside:{name_of(path, self._home)}")
        elif not _lies_under(path, _SYSTEM) and path.stat().st_mtime < self._began:
            self._refuse(
                f"it reads {path}, which lies outside its folder, so no archive would hold it",
                f"Move that into {self._home}.",
            )

    def _on_listing(self, folder: Any) -> None:
        path = self._watched("." if folder is None else folder)
        for_an_import = any("importlib" in frame.f_code.co_filename for frame in self._callers())
        if not path or for_an_import or is_installed(path):
            return
        if name := files.name_within(path, self._home):
            self.record(f"folder:{name}")

    def _watched(self, file: Any) -> Path | None:
        path = _path(file)
        return None if path and self._weights and path.is_relative_to(self._weights) else path

    def _in_a_librarys_import(self) -> bool:
        """Tell whether a library is being imported. What it does then comes with its version."""
        return any(frame.f_code.co_name == "<module>" for frame in self._callers())

    def _callers(self) -> Iterator[FrameType]:
        """Yield the frames from the innermost one up to the user's own code."""
        frame: FrameType | None = sys._getframe()
        while frame:
            path = Path(frame.f_code.co_filename)
            is_pythons = path.name.startswith("<frozen") or is_installed(path)
            if not is_pythons and path != Path(__file__):
                return
            yield frame
            frame = frame.f_back

    def record(self, key: str) -> None:
        if key not in self._told:
            self._told.add(key)
            self._tell(key, None if key == UNSEEN else state_of(key, self._home))

    def _refuse(self, cause: str, remedy: str) -> None:
        self.refusal = InputError(cause, remedy)
        raise self.refusal


def _lies_under(path: Path, folders: tuple[str, ...]) -> bool:
    return any(path.is_relative_to(os.path.expanduser(folder)) for folder in folders)  # noqa: PTH111


def _path(file: Any) -> Path | None:
    """Make a path absolute. A descriptor gives None, since it was watched when it was opened."""
    if not isinstance(file, str | bytes | os.PathLike) or not file:
        return None
    return Path(os.path.normpath(Path.cwd() / os.fsdecode(file)))
