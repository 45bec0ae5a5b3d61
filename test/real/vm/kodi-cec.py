"""Holds the CEC port through the real libcec, as Kodi does, and runs the add-on's handover in the same process.

It prints each key that libcec reports. A line on its input allows the handover.
"""
import ctypes
import os
import socket
import struct
import sys
import threading

sys.path.insert(0, '/project/dist/addon')
from handover import Handover  # noqa: E402

VERSION, RECORDER, UNUSED = 0x070000, 1, 2


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_uint))
def on_key(_, key):
    if key[1] == 0:
        os.write(1, b'key %d\n' % key[0])


def pipe(source, sink):
    while data := source.recv(65536):
        sink.sendall(data)
    sink.shutdown(socket.SHUT_WR)


def pass_on_json_rpc():
    """The add-on lends nothing to a bridge that is not connected to its own process."""
    listener = socket.create_server(('127.0.0.1', 9090))
    while True:
        ends = listener.accept()[0], socket.create_connection(('127.0.0.1', 9091))
        for pair in (ends, ends[::-1]):
            threading.Thread(target=pipe, args=pair, daemon=True).start()


libcec = ctypes.CDLL('libcec.so.7')
libcec.libcec_initialise.restype = ctypes.c_void_p
config, callbacks = ctypes.create_string_buffer(1024), (ctypes.c_void_p * 16)()
libcec.libcec_clear_configuration(config)
struct.pack_into('I15sx5I', config, 0, VERSION, b'Kodi', RECORDER, *[UNUSED] * 4)
callbacks[1] = ctypes.cast(on_key, ctypes.c_void_p)
connection = ctypes.c_void_p(libcec.libcec_initialise(config))
libcec.libcec_set_callbacks(connection, callbacks, None)
assert libcec.libcec_open(connection, b'Linux', 60000)
handover = Handover('/nonexistent')
handover.start()
threading.Thread(target=pass_on_json_rpc, daemon=True).start()
print('open', flush=True)
for _ in sys.stdin:
    handover.is_allowed = True
