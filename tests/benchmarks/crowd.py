"""Thousands of WebSocket clients in one thread, at a cost that leaves the cores to the server."""

import base64
import os
import re
import selectors
import socket
import time
import zlib

TEXT, CLOSE, PING, PONG = 1, 8, 9, 10
COMPRESSED = 0x40
AS_CHROMIUM = {"Sec-WebSocket-Extensions": "permessage-deflate; client_max_window_bits"}
STAMP = re.compile(rb'"type":"(?:frame|snapshot)","seq":(\d+),"sent_at":([\d.]+)')


class Client:
    """Inflates every message with a window of its own, as a browser does."""

    def __init__(self, port, path, headers, receive_buffer=None):
        self.socket = socket.socket()
        if receive_buffer:
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
        self.socket.connect(("127.0.0.1", port))
        headers = {
            "Host": f"127.0.0.1:{port}",
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": base64.b64encode(os.urandom(16)).decode(),
            **headers,
        }
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        self.socket.sendall(f"GET {path} HTTP/1.1\r\n{lines}\r\n".encode())
        self.open = False
        self.wire_bytes = self.messages = 0
        self.delays_s = {}  # by the frame's seq
        self._unread = b""
        self._window = zlib.decompressobj(-15)

    def read(self):
        data = self.socket.recv(1 << 17)
        if not data:
            raise ConnectionError("the server closed a socket")
        self.wire_bytes += len(data)
        self._unread += data
        if not self.open and b"\r\n\r\n" in self._unread:
            answer, _, self._unread = self._unread.partition(b"\r\n\r\n")
            if not answer.startswith(b"HTTP/1.1 101"):
                raise ConnectionError(answer.splitlines()[0].decode())
            self.open = True
        while self.open and self._take_message():
            pass

    def was_dropped(self):
        """For one that has not read until now: whether its backlog ends with the connection."""
        deadline = time.monotonic() + 2
        self.socket.settimeout(2)
        try:
            while self.socket.recv(1 << 17):
                if time.monotonic() > deadline:
                    return False
        except OSError as error:
            return isinstance(error, ConnectionError)
        return True

    def _take_message(self):
        data = self._unread
        if len(data) < 2:
            return False
        start = {126: 4, 127: 10}.get(data[1], 2)
        end = start + (int.from_bytes(data[2:start]) if start > 2 else data[1])
        if len(data) < end:
            return False
        payload, self._unread = data[start:end], data[end:]
        if data[0] & COMPRESSED:
            payload = self._window.decompress(payload + b"\x00\x00\xff\xff")
        self._handle(data[0] & 0x0F, payload)
        return True

    def _handle(self, opcode, payload):
        if opcode == TEXT:
            self.messages += 1
            if stamp := STAMP.match(payload, payload.rfind(b'"type":"')):
                self.delays_s[int(stamp[1])] = time.time() - float(stamp[2])
        elif opcode == PING:
            self.socket.sendall(bytes([0x80 | PONG, 0x80 | len(payload), 0, 0, 0, 0]) + payload)
        elif opcode == CLOSE:
            raise ConnectionError(f"the server closed a socket: {payload!r}")


class Crowd:
    def __init__(self):
        self._selector = selectors.DefaultSelector()

    def add(self, client):
        self._selector.register(client.socket, selectors.EVENT_READ, client)
        return client

    def listen(self, seconds):
        deadline = time.monotonic() + seconds
        while (left_s := deadline - time.monotonic()) > 0:
            for key, _ in self._selector.select(left_s):
                key.data.read()
