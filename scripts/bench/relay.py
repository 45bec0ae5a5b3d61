# A lircd client on Debian's Python event client, as people write them.
import socket
import sys

from kodi.xbmcclient import XBMCClient

lircd = socket.socket(socket.AF_UNIX)
lircd.connect(sys.argv[1])
client = XBMCClient("bench")
client.addr = ("127.0.0.1", int(sys.argv[2]))
for line in lircd.makefile():
    client.send_remote_button(line.split()[2][4:].lower())
