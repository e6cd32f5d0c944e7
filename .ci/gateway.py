"""A mock home router for .ci/namespaces: it speaks UPnP, and forwards the ports that it grants.

Usage: gateway.py INSIDE-IP OUTSIDE-IP [fussy]

It prints a line for each change to its table. A fussy router grants only permanent leases, and
refuses to use the same port number on both sides.
"""

import contextlib
import socket
import sys
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, HTTPServer
from xml.etree import ElementTree

INSIDE, OUTSIDE = sys.argv[1:3]
FUSSY = sys.argv[3:] == ["fussy"]
HTTP_PORT = 5000
SERVICE = "urn:schemas-upnp-org:service:WANIPConnection:1"
KEY = ["NewRemoteHost", "NewExternalPort", "NewProtocol"]
VALUE = ["NewInternalPort", "NewInternalClient", "NewEnabled", "NewLeaseDuration"]
ACTIONS = {"AddPortMapping": KEY + VALUE, "DeletePortMapping": KEY}

ports: dict[int, socket.socket] = {}


def tag(name: str, *content: str) -> str:
    return f"<{name}>{''.join(content)}</{name}>"


def in_background(work: Callable[..., None], *args: object) -> None:
    threading.Thread(target=work, args=args, daemon=True).start()


def copy(source: socket.socket, sink: socket.socket) -> None:
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 16):
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)


def forward(port: socket.socket, target: tuple[str, int]) -> None:
    with contextlib.suppress(OSError):
        while True:
            caller, _ = port.accept()
            host = socket.create_connection(target)
            in_background(copy, caller, host)
            in_background(copy, host, caller)


def change_table(action: str, fields: dict[str, str]) -> int | None:
    """Returns the UPnP error code, if there is one."""
    number = int(fields["NewExternalPort"])
    if action == "DeletePortMapping":
        if number not in ports:
            return 714
        ports.pop(number).shutdown(socket.SHUT_RDWR)
        print("deleted", number, flush=True)
        return None
    target = fields["NewInternalClient"], int(fields["NewInternalPort"])
    if FUSSY and fields["NewLeaseDuration"] != "0":
        return 725
    if FUSSY and number == target[1]:
        return 718
    print("renewed" if number in ports else "added", number, flush=True)
    if number not in ports:
        ports[number] = socket.create_server((OUTSIDE, number))
        in_background(forward, ports[number], target)
    return None


def describe(action: str) -> str:
    inward = tag("direction", "in")
    arguments = [tag("argument", tag("name", name), inward) for name in ACTIONS[action]]
    return tag("action", tag("name", action), tag("argumentList", *arguments))


class Control(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        if self.path == "/actions":
            self.answer(200, tag("scpd", tag("actionList", *map(describe, ACTIONS))))
            return
        urls = tag("SCPDURL", "/actions") + tag("controlURL", "/control")
        service = tag("service", tag("serviceType", SERVICE), urls)
        self.answer(200, tag("root", tag("device", tag("serviceList", service))))

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        request = ElementTree.fromstring(body)[0][0]
        action = request.tag.rpartition("}")[2]
        fields = {field.tag: field.text or "" for field in request}
        status = 200
        reply = tag(f"{action}Response", tag("NewExternalIPAddress", OUTSIDE))
        if action in ACTIONS and (code := change_table(action, fields)):
            error = tag("errorCode", str(code)) + tag("errorDescription", "Refused")
            status, reply = 500, tag("Fault", tag("detail", tag("UPnPError", error)))
        self.answer(status, tag("Envelope", tag("Body", reply)))

    def answer(self, status: int, body: str) -> None:
        self.send_response_only(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())


def main() -> None:
    in_background(HTTPServer((INSIDE, HTTP_PORT), Control).serve_forever)
    discovery = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    discovery.bind(("", 1900))
    group = socket.inet_aton("239.255.255.250") + socket.inet_aton(INSIDE)
    discovery.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    print("ready", flush=True)
    found = f"HTTP/1.1 200 OK\r\nLOCATION: http://{INSIDE}:{HTTP_PORT}/\r\n\r\n"
    while True:
        discovery.sendto(found.encode(), discovery.recvfrom(1500)[1])


main()
