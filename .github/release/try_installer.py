"""Runs an installer against a loopback server. Usage: try_installer.py ARCHIVE [POWERSHELL]

A .tar.gz goes to install.sh. A .zip goes to install.ps1, run by POWERSHELL or else `powershell`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

from package import write_installers


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *arguments: object) -> None:
        pass


def contents(folder: Path) -> dict[str, bytes | None]:
    return {
        path.name: path.read_bytes() if path.is_file() else None
        for path in folder.glob("*")
    }


def check(archive: Path, powershell: str, scratch: Path) -> None:
    site, folder = scratch / "site", scratch / "a player's [programs]"
    site.mkdir()
    served = Path(shutil.copy(archive, site))
    server = HTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=str(site)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    write_installers(site, f"http://127.0.0.1:{server.server_port}")

    shutil.unpack_archive(archive, scratch / "unpacked")
    [program] = scratch.glob("unpacked/*/nodealer*")
    installed = {program.name: program.read_bytes()}
    command = ["sh", str(site / "install.sh")]
    if archive.suffix == ".zip":
        command = [powershell, "-NoProfile", "-ExecutionPolicy", "Bypass"]
        command += ["-File", str(site / "install.ps1")]
    environment = os.environ | {
        "NODEALER_INSTALL_DIR": str(folder),
        "POWERSHELL_TELEMETRY_OPTOUT": "1",
        "POWERSHELL_UPDATECHECK": "Off",
        "no_proxy": "127.0.0.1",
    }

    def install(case: str, succeeds: bool, says: str) -> None:
        print(case, flush=True)
        expected = installed if succeeds else contents(folder)
        run = subprocess.run(
            command,
            env=environment,
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
        output = run.stdout + run.stderr
        if (run.returncode == 0) != succeeds or says not in output:
            sys.exit(f"Expected {says!r}. It exited with {run.returncode}:\n{output}")
        if contents(folder) != expected:
            sys.exit(f"The folder has the wrong contents: {list(contents(folder))}")

    install("A first installation", True, "Installed nodealer")
    (folder / program.name).write_bytes(b"an older version")
    # A changed time stamp leaves an archive that still unpacks, so only the checksum stops it.
    altered = bytearray(archive.read_bytes())
    altered[10 if archive.suffix == ".zip" else 4] ^= 1
    served.write_bytes(altered)
    install("An altered archive changes nothing", False, "The checksum")
    served.unlink()
    install("A missing archive changes nothing", False, "Cannot download")
    shutil.copy(archive, site)
    install("An update", True, "Installed nodealer")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    powershell = sys.argv[2] if sys.argv[2:] else "powershell"
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(sys.argv[1]), powershell, Path(scratch))


if __name__ == "__main__":
    main()
