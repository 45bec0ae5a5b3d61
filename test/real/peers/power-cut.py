"""A lircd port whose machine loses power: it forgets its first client without a word, and sends a key to the next."""
import socket
import sys

TCP_REPAIR = 19  # A socket in this mode closes with no FIN and no RST.

server = socket.create_server(("127.0.0.1", int(sys.argv[1])))
first, _ = server.accept()
first.setsockopt(socket.IPPROTO_TCP, TCP_REPAIR, 1)
first.close()
second, _ = server.accept()
second.sendall(b"0000000000000001 00 KEY_UP sofa\n")
second.recv(1)
