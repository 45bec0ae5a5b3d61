"""The files and sockets that Kodi has open. An add-on runs inside Kodi's process, so they are its own too."""
import os
import socket
from contextlib import suppress
from typing import Any, Iterator, List, Tuple


def open_files() -> Iterator[Tuple[int, str]]:
    with suppress(OSError):
        for name in os.listdir('/proc/self/fd'):
            with suppress(OSError):
                yield int(name), os.readlink('/proc/self/fd/' + name)


def connections() -> Iterator[Tuple[socket.socket, Any]]:
    """A copy of each connected socket, which lasts until the next is taken, and the address of its other end."""
    for number, target in open_files():
        if target.startswith('socket:'):
            # Declared as non-blocking, or Python might make it so for Kodi as well. The family does not matter.
            kind = socket.SOCK_STREAM | socket.SOCK_NONBLOCK
            with suppress(OSError), socket.socket(socket.AF_UNIX, kind, 0, os.dup(number)) as copy:
                yield copy, copy.getpeername()


def clients_of(port: int) -> List[str]:
    hosts = {peer[0] for copy, peer in connections() if isinstance(peer, tuple) and copy.getsockname()[1] == port}
    return sorted(str(host).replace('::ffff:', '') for host in hosts)
