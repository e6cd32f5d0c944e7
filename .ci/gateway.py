"""A mock home router for .ci/namespaces, which forwards the ports that it grants.

Usage: gateway.py INSIDE-IP OUTSIDE-IP TRAIT...

It prints a line for each change to its table. The traits are:

  upnp, pcp, nat-pmp  the protocols that it speaks
  fussy    refuses the same port number on both sides, and by UPnP grants only permanent leases
  ppp      offers WANPPPConnection in place of WANIPConnection
  slow     takes the three seconds that a search allows, and then most of a second for each page
  garbled  answers a search with rubbish first, and PCP and NAT-PMP with nothing else
  deaf     ignores PCP and NAT-PMP, without even refusing the packets
  locked   refuses every port by UPnP, with a terminal escape in its reason
  brief    grants two seconds at a time by PCP and NAT-PMP
"""

import contextlib
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, HTTPServer
from xml.etree import ElementTree

INSIDE, OUTSIDE = sys.argv[1:3]
TRAITS = set(sys.argv[3:])
FUSSY = "fussy" in TRAITS
REASON = "No\u009b2Jway" if "locked" in TRAITS else "Refused"
HTTP_PORT = 5000
SERVICE = (
    f"urn:schemas-upnp-org:service:WAN{'PPP' if 'ppp' in TRAITS else 'IP'}Connection:1"
)
KEY = ["NewRemoteHost", "NewExternalPort", "NewProtocol"]
VALUE = ["NewInternalPort", "NewInternalClient", "NewEnabled", "NewLeaseDuration"]
ACTIONS = {"AddPortMapping": KEY + VALUE, "DeletePortMapping": KEY}

ports: dict[int, socket.socket] = {}
nonces: dict[int, bytes] = {}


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


def add(number: int, target: tuple[str, int]) -> None:
    print("renewed" if number in ports else "added", number, flush=True)
    if number not in ports:
        ports[number] = socket.create_server((OUTSIDE, number))
        in_background(forward, ports[number], target)


def delete(number: int) -> None:
    ports.pop(number).shutdown(socket.SHUT_RDWR)
    print("deleted", number, flush=True)


def lease(target: tuple[str, int], wish: int, seconds: int) -> tuple[int, int]:
    """Returns the outside port and the seconds that PCP or NAT-PMP grants."""
    number = target[1] + FUSSY
    if seconds == 0:
        if number in ports:
            delete(number)
        return 0, 0
    if wish not in (target[1], number):
        print("unexpected wish for", wish, flush=True)
    add(number, target)
    return number, 2 if "brief" in TRAITS else seconds


def answer_pcp(request: bytes, caller: str) -> bytes:
    seconds, client, nonce, protocol, inside, wish = struct.unpack(
        "!4xI16s12sB3xHH16x", request
    )
    mapped = bytes(10) + b"\xff\xff"
    code = number = 0
    if client != mapped + socket.inet_aton(caller) or protocol != socket.IPPROTO_TCP:
        code = 12
    elif nonces.setdefault(inside, nonce) != nonce:
        code = 2
    else:
        number, seconds = lease((caller, inside), wish, seconds)
        if seconds == 0:
            del nonces[inside]
    header = struct.pack("!BBxBI16x", 2, 0x81, code, seconds)
    address = mapped + socket.inet_aton(OUTSIDE)
    return header + struct.pack(
        "!12sB3xHH16s", nonce, protocol, inside, number, address
    )


def answer_nat_pmp(request: bytes, caller: str) -> bytes:
    if request[1] == 0:
        return struct.pack("!xB6x4s", 0x80, socket.inet_aton(OUTSIDE))
    inside, wish, seconds = struct.unpack("!4xHHI", request)
    return struct.pack(
        "!xB6xHHI", 0x82, inside, *lease((caller, inside), wish, seconds)
    )


def serve_datagrams(server: socket.socket) -> None:
    while True:
        request, caller = server.recvfrom(1500)
        if "deaf" in TRAITS:
            continue
        if "garbled" in TRAITS:
            reply = request[:1]
        elif request[0] == 2 and "pcp" in TRAITS:
            reply = answer_pcp(request, caller[0])
        elif request[0] == 0 and "nat-pmp" in TRAITS:
            reply = answer_nat_pmp(request, caller[0])
        # Each protocol has its own way to say "unsupported version".
        elif "pcp" in TRAITS:
            reply = struct.pack("!BBxB20x", 2, 0x80 | request[1], 1)
        else:
            reply = struct.pack("!xBH4x", 0x80 | request[1], 1)
        server.sendto(reply, caller)


def change_table(action: str, fields: dict[str, str]) -> int | None:
    """Returns the UPnP error code, if there is one."""
    number = int(fields["NewExternalPort"])
    if action == "DeletePortMapping":
        if number not in ports:
            return 714
        delete(number)
        return None
    if "locked" in TRAITS:
        return 501
    target = fields["NewInternalClient"], int(fields["NewInternalPort"])
    if FUSSY and fields["NewLeaseDuration"] != "0":
        return 725
    if FUSSY and number == target[1]:
        return 718
    add(number, target)
    return None


def describe(action: str) -> str:
    inward = tag("direction", "in")
    arguments = [tag("argument", tag("name", name), inward) for name in ACTIONS[action]]
    return tag("action", tag("name", action), tag("argumentList", *arguments))


class Control(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        if "slow" in TRAITS:
            time.sleep(0.7)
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
        code = None if self.headers["SOAPAction"] == f'"{SERVICE}#{action}"' else 401
        if code or (action in ACTIONS and (code := change_table(action, fields))):
            error = tag("errorCode", str(code)) + tag("errorDescription", REASON)
            status, reply = 500, tag("Fault", tag("detail", tag("UPnPError", error)))
        self.answer(status, tag("Envelope", tag("Body", reply)))

    def answer(self, status: int, body: str) -> None:
        self.send_response_only(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())


def answer_search(discovery: socket.socket, caller: tuple[str, int]) -> None:
    if "garbled" in TRAITS:
        for rubbish in b"\xff\xfe", b"HTTP/1.1 200 OK\r\nLOCATION: nowhere\r\n\r\n":
            discovery.sendto(rubbish, caller)
    if "slow" in TRAITS:
        time.sleep(3)
    found = f"HTTP/1.1 200 OK\r\nLOCATION: http://{INSIDE}:{HTTP_PORT}/\r\n\r\n"
    discovery.sendto(found.encode(), caller)


def main() -> None:
    if TRAITS & {"pcp", "nat-pmp", "garbled", "deaf"}:
        server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        server.bind((INSIDE, 5351))
        in_background(serve_datagrams, server)
    in_background(HTTPServer((INSIDE, HTTP_PORT), Control).serve_forever)
    discovery = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    discovery.bind(("", 1900))
    group = socket.inet_aton("239.255.255.250") + socket.inet_aton(INSIDE)
    discovery.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    print("ready", flush=True)
    while True:
        caller = discovery.recvfrom(1500)[1]
        if "upnp" in TRAITS:
            in_background(answer_search, discovery, caller)


main()
