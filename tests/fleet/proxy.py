"""A loopback proxy in front of a test's own server, which drops and delays on request."""

import contextlib
import socket
import threading

from tests.servers import HOST, eventually

# MySQL is sent its values in hexadecimal.
WRITES = (b"\r\nswap\r\n", b"request_put", b'"ceiling_ms"', b'"ceiling_ms"'.hex().encode())


class Proxy:
    def __init__(self, server):
        self._target = (HOST, server.port)
        self._listener = socket.create_server((HOST, 0))
        self.url = server.url.replace(str(server.port), str(self._listener.getsockname()[1]))
        self.is_cut = False
        self.round_trips = 0
        self._trap = None
        self._held = None
        threading.Thread(target=self._accept, daemon=True).start()

    def hold_next_write(self):
        """Keeps the next write from the server, and cuts the link."""
        self._trap = "hold"

    def lose_reply_to_next_write(self):
        self._trap = "lose"

    def await_trap(self):
        eventually(lambda: self._trap is None)

    def deliver_held_write(self):
        upstream, request = self._held
        with upstream:
            upstream.sendall(request)
            return upstream.recv(65536)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._forward, args=[client], daemon=True).start()

    def _forward(self, client):
        with client, contextlib.suppress(OSError):
            upstream = socket.create_connection(self._target)
            link = {"is_asked": False, "is_deaf": False}
            back = threading.Thread(target=self._back, args=[upstream, client, link], daemon=True)
            back.start()
            while request := client.recv(65536):
                if self.is_cut:
                    continue
                trap = self._trap if any(mark in request for mark in WRITES) else None
                if trap == "hold":
                    self._held, self.is_cut, self._trap = (upstream, request), True, None
                    link["is_handed_over"] = True
                    return back.join()
                link["is_asked"] = True
                link["is_deaf"] |= trap == "lose"
                upstream.sendall(request)
                if trap:
                    self._trap = None
            upstream.shutdown(socket.SHUT_WR)

    def _back(self, upstream, client, link):
        upstream.settimeout(0.05)
        while "is_handed_over" not in link:
            try:
                reply = upstream.recv(65536)
                if not reply:
                    return upstream.close()
                self.round_trips += link["is_asked"]
                link["is_asked"] = False
                if not link["is_deaf"] and not self.is_cut:
                    client.sendall(reply)
            except TimeoutError:
                continue
            except OSError:
                return upstream.close()
        upstream.settimeout(60)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
