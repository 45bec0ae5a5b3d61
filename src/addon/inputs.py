"""Takes lircd and the CEC port from Kodi while it runs, and gives them back.

Nothing is written to disk and no setting changes, so a Kodi that starts again always has its own inputs.
"""
import fcntl
import os
import re
import select
import socket
import struct
import tempfile
import threading
import time
from contextlib import suppress
from typing import Callable, List, Optional, Tuple

from descriptors import connections, open_files

VARIABLE, USUAL_SOCKET = 'LIRC_SOCKET_PATH', '/var/run/lirc/lircd'
# Kodi connects again one second after it has lost lircd.
RECONNECT_WAIT = 4
CEC_GET_MODE, CEC_SET_MODE = 0x80046108, 0x40046109
INITIATOR, FOLLOWER_BITS = 0x01, 0xf0
# The bridge has this long to open the port. After that, Kodi has it again as soon as nobody else does.
OPEN_WAIT = 8


def kodis_socket() -> str:
    with suppress(OSError), open('/proc/self/environ', 'rb') as file:
        found = re.search(b'(?:^|\0)' + VARIABLE.encode() + b'=([^\0]+)', file.read())
        if found:
            return os.fsdecode(found.group(1))
    return USUAL_SOCKET


class Lircd:
    """Kodi is connected to a silent socket of ours in lircd's place. When that closes, Kodi goes back to lircd."""

    def __init__(self) -> None:
        self.path = kodis_socket()
        self.silent: Optional[socket.socket] = None

    def is_it(self, path: object) -> bool:
        return isinstance(path, str) and '\0' not in path and os.path.realpath(path) == os.path.realpath(self.path)

    def readers(self) -> int:
        return sum(self.is_it(peer) for _, peer in connections() if peer)

    def take(self, on_cut: Callable[[], None], ended: threading.Event) -> None:
        with tempfile.TemporaryDirectory(prefix='kodi-bridge-') as folder, socket.socket(socket.AF_UNIX) as listener:
            listener.bind(folder + '/lircd')
            listener.listen(4)
            # Only until Kodi has connected: programs that Kodi starts, such as irsend, read this too.
            os.putenv(VARIABLE, folder + '/lircd')
            try:
                give_up_at = time.monotonic() + RECONNECT_WAIT
                while not self.silent and time.monotonic() < give_up_at and not ended.is_set():
                    for copy, peer in connections():
                        if peer and self.is_it(peer):
                            copy.shutdown(socket.SHUT_RDWR)
                    on_cut()
                    if select.select([listener], [], [], 0.1)[0]:
                        self.keep(listener.accept()[0])
            finally:
                os.putenv(VARIABLE, self.path)

    def keep(self, client: socket.socket) -> None:
        # Kodi first connects only to see whether lircd is there, and hangs up.
        if select.select([client], [], [], 0.3)[0]:
            client.close()
        else:
            self.silent = client

    def give_back(self) -> None:
        if self.silent:
            # A program that Kodi has started may have a copy of it, so closing is not enough.
            with suppress(OSError), self.silent:
                self.silent.shutdown(socket.SHUT_RDWR)
        self.silent = None


def mode_of(descriptor: int) -> int:
    return int(struct.unpack('I', fcntl.ioctl(descriptor, CEC_GET_MODE, bytes(4)))[0])


def set_mode(descriptor: int, mode: int) -> None:
    fcntl.ioctl(descriptor, CEC_SET_MODE, struct.pack('I', mode))


def followers(path: str) -> List[Tuple[int, int]]:
    """Each descriptor through which Kodi gets the frames of this port, with its mode."""
    real, found = os.path.realpath(path), []
    for number, target in open_files():
        with suppress(OSError):
            if target == real and re.fullmatch(r'/dev/cec\d+', real) and mode_of(number) & FOLLOWER_BITS:
                found.append((number, mode_of(number)))
    return found


class CecPort:
    """Kodi keeps the port open and can still send, but the kernel gives the frames to the bridge."""

    def __init__(self) -> None:
        self.taken: Optional[Tuple[str, int, int]] = None
        self.taken_at = 0.0

    def take(self, path: str) -> None:
        for number, mode in followers(path)[:1]:
            self.taken, self.taken_at = (os.path.realpath(path), number, mode), time.monotonic()
            set_mode(number, INITIATOR)

    def is_overdue(self) -> bool:
        return time.monotonic() > self.taken_at + OPEN_WAIT

    def give_back(self) -> bool:
        """False for as long as another program has the port."""
        if self.taken:
            path, number, mode = self.taken
            try:
                if (number, path) in open_files():
                    set_mode(number, mode)
            except OSError:
                return False
        self.taken = None
        return True
