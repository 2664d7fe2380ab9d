"""Finds the port and the address at which the board can be reached, and the names that it has."""

import ipaddress
import re
import socket
from contextlib import suppress
from urllib.parse import urlsplit

from jspga.model.errors import InputError, note
from jspga.planner.floor.log import Log, LogError

_EVERYWHERE = ("0.0.0.0", "::", "")
_VIRTUAL = re.compile(r"(?i)docker|br-|veth|virbr|vmnet|vbox|virtualbox|vmware|tun|tap|wsl|utun")


def listener_on(host: str, port: int, log: Log) -> socket.socket:
    """Listen on a port. With 0, take the one from last time, since printed codes lead there."""
    last = usual_port(log)
    try:
        listener = listener_at(host, port or last)
    except InputError:
        if port or not last:
            raise
        note(f"port {last} is taken, so the printed codes do not lead to this board")
        return listener_at(host, 0)
    taken = listener.getsockname()[1]
    if last and taken != last:
        note(f"the printed codes lead to port {last}, and not to this board")
    if taken != last and (not last or _is_free(host, last)):  # or else another board has it
        with suppress(LogError):
            log.set("port", str(taken))
    return listener


def usual_port(log: Log) -> int:
    return int(log.settings().get("port", 0))


def _is_free(host: str, port: int) -> bool:
    with suppress(InputError), listener_at(host, port):
        return True
    return False


def listener_at(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = f"the board cannot listen on {host}, port {port} ({error.strerror})"
        raise InputError(cause, "Choose another --port or --host.") from None


def names_in_addresses(host: str) -> list[str]:
    """List this machine's names for an address, the likeliest to work on a phone first."""
    if host not in _EVERYWHERE:
        return [f"[{host}]" if ":" in host else host]
    import psutil

    up, found = {name for name, own in psutil.net_if_stats().items() if own.isup}, []
    for name, addresses in psutil.net_if_addrs().items():
        for own in (a for a in addresses if a.family == socket.AF_INET and name in up):
            number = ipaddress.ip_address(own.address)
            if not (number.is_loopback or number.is_link_local):
                found.append((bool(_VIRTUAL.search(name)), not number.is_private, own.address))
    numbers = [address for *_, address in sorted(found)] if host != "::" else []
    return [*numbers, _local_name()] if numbers or host == "::" else ["127.0.0.1"]


def _local_name() -> str:
    return f"{socket.gethostname().lower().partition('.')[0]}.local"


def is_its_own(named: str, host: str) -> bool:
    """Say whether a request's Host header names this board.

    Another site can point a name of its own at this machine, but not a numeric address.
    """
    try:
        name = urlsplit(f"//{named}").hostname or ""
        own = {"localhost", host.lower()}
        if not is_loopback(host):
            own |= {socket.gethostname().lower(), _local_name()}
        return name in own or ipaddress.ip_address(name).is_loopback or not is_loopback(host)
    except ValueError:
        return False


def is_loopback(host: str) -> bool:
    return host in ("localhost", "::1") or bool(re.fullmatch(r"127(\.\d+){3}", host))
