"""Makes a release's files from its wheels. Usage: package.py archive|installers ...

archive WHEEL TARGET   Writes an archive of the wheel's program beside it. It runs the program.
installers FOLDER URL  Writes the installers and SHA256SUMS, for a folder that URL will serve.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PAGES = ("*.md", "LICENSE-*")


def version() -> str:
    manifest = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))
    return str(manifest["workspace"]["package"]["version"])


def program_in(wheel: Path) -> tuple[str, bytes]:
    with zipfile.ZipFile(wheel) as files:
        [path] = (name for name in files.namelist() if ".data/scripts/" in name)
        return Path(path).name, files.read(path)


def write_archive(wheel: Path, target: str) -> Path:
    windows = "windows" in target
    name = f"nodealer-{target}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        shutil.copytree(ROOT / "docs", folder / "docs")
        for pattern in PAGES:
            for page in ROOT.glob(pattern):
                shutil.copy(page, folder)
        file, code = program_in(wheel)
        program = folder / file
        program.write_bytes(code)
        program.chmod(0o755)
        if not windows:
            man = [str(program), "man", "--out", str(folder / "man")]
            subprocess.run(man, check=True, stdout=subprocess.DEVNULL)
        base = str(wheel.resolve().with_name(name))
        kind = "zip" if windows else "gztar"
        return Path(shutil.make_archive(base, kind, scratch, name))


def checksums(folder: Path, *patterns: str) -> str:
    files = sorted(file for pattern in patterns for file in folder.glob(pattern))
    return "\n".join(
        f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}"
        for file in files
    )


def write_installers(folder: Path, url: str) -> None:
    """Each installer holds the archives' checksums, so it accepts only this release."""
    fields = {
        "@VERSION@": version(),
        "@URL@": url.rstrip("/"),
        "@CHECKSUMS@": checksums(folder, "*.tar.gz", "*.zip"),
    }
    if not fields["@CHECKSUMS@"]:
        sys.exit(f"There are no archives in {folder}.")
    for name in ("install.sh", "install.ps1"):
        script = (HERE / name).read_text(encoding="ascii")
        for field, value in fields.items():
            script = script.replace(field, value)
        (folder / name).write_text(script, encoding="ascii", newline="\n")
    everything = checksums(folder, "nodealer-*", "install.*")
    (folder / "SHA256SUMS").write_text(f"{everything}\n", newline="\n")


def main() -> None:
    match sys.argv[1:]:
        case ["archive", wheel, target]:
            print(write_archive(Path(wheel), target))
        case ["installers", folder, url]:
            write_installers(Path(folder), url)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
