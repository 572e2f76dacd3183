"""A stand-in for a library's system. Each card stands for one way in which such a system answers."""

import contextlib
import re
import socketserver
import threading

PASSWORD = "1234"
# By card: its flags, and the fields that follow its name.
_CARDS = {
    "A001": ("", "BLY|CQ{right}|"),
    "silent": ("", "BLY|"),
    "expired": ("", "BLY|CQ{right}|PA20200101|"),
    "stopped": ("YYYY", "BLY|CQ{right}|"),
    "sly": ("", "CQY|BLY|CQ{right}|"),
    "damaged": ("", "BLY|CQ{right}|"),
}


class _Handler(socketserver.BaseRequestHandler):
    def handle(self):
        while data := self.request.recv(4096):
            self.server.heard.append(data)
            checked = re.fullmatch(rb"(.*AY(\d)AZ)([0-9A-F]{4})\r", data)
            if not checked or (sum(checked[1]) + int(checked[3], 16)) & 0xFFFF:
                self.request.sendall(b"96\r")
            elif text := self.answer(data.decode("gbk")):
                body = text.encode("gbk") + b"AY" + checked[2] + b"AZ"
                self.request.sendall(body + b"%04X\r" % ((-sum(body) + (b"damaged" in body)) & 0xFFFF))

    def answer(self, text):
        if text.startswith("93"):
            return "941" if "|COsecret|" in text else "940"
        if text.startswith("99"):
            return "98YYYYNN01000320260101    0900002.00AO图书馆|"
        card, password = (re.search(rf"\|{name}([^|]*)", text)[1] for name in ("AA", "AD"))
        flags, fields = _CARDS.get(card, ("", "BLN|CQN|"))
        # In GBK, 珅 ends with the byte of |.
        answer = f"24{flags:14}01920260101    090000AO图书馆|AA{card}|AE和珅CQN|{fields}"
        return card != "hanging" and answer.format(right="Y" if password == PASSWORD else "N")


@contextlib.contextmanager
def library_system():
    """Yields the settings that reach it, and the messages that it has heard."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Handler) as server:
        server.daemon_threads, server.heard = True, []
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        account = {"sip2_user": "web", "sip2_password": "secret", "sip2_encoding": "gbk"}
        yield {"sip2_server": f"127.0.0.1:{server.server_address[1]}", **account}, server.heard
        server.shutdown()
