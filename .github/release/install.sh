#!/bin/sh
# Installs nodealer @VERSION@ in NODEALER_INSTALL_DIR, or else in ~/.local/bin.
set -eu

url='@URL@'
checksums='
@CHECKSUMS@
'

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

have() {
  command -v "$1" >/dev/null 2>&1
}

target() {
  system=$(uname -s) processor=$(uname -m)
  # Under Rosetta, uname reports an Intel processor.
  if [ "$system" = Darwin ] && [ "$(sysctl -n hw.optional.arm64 2>/dev/null)" = 1 ]; then
    processor=arm64
  fi
  case "$system $processor" in
    'Linux x86_64') echo x86_64-unknown-linux-gnu ;;
    'Linux aarch64') echo aarch64-unknown-linux-gnu ;;
    'Darwin x86_64') echo x86_64-apple-darwin ;;
    'Darwin arm64') echo aarch64-apple-darwin ;;
    MINGW* | MSYS* | CYGWIN*) fail "On Windows, run install.ps1 in PowerShell." ;;
    *) fail "There is no download for $system on $processor." "Build nodealer from its source." ;;
  esac
}

download() {
  if have curl; then
    curl --fail --silent --show-error --location --connect-timeout 20 --output "$2" "$1"
  elif have wget; then
    wget -q -T 20 -O "$2" "$1"
  else
    fail "Install curl or wget, and try again."
  fi
}

sha256() {
  if have sha256sum; then
    sha256sum
  elif have shasum; then
    shasum -a 256
  else
    fail "Install sha256sum or shasum, which check the download, and try again."
  fi
}

main() {
  name=nodealer-$(target)
  archive=$name.tar.gz
  expected=$(echo "$checksums" | awk -v name="$archive" '$2 == name { print $1 }')
  [ -n "$expected" ] || fail "This release has no $archive."

  folder=${NODEALER_INSTALL_DIR:-$HOME/.local/bin}
  # Working beside the destination makes the last step a rename, so that a failure keeps the old
  # program. /tmp may also forbid running the new one.
  { mkdir -p "$folder" && scratch=$(mktemp -d "$folder/.nodealer.XXXXXX"); } ||
    fail "Cannot write to $folder." "Set NODEALER_INSTALL_DIR to another folder."
  trap 'rm -rf "$scratch"' EXIT
  trap 'exit 1' HUP INT TERM
  [ ! -d "$folder/nodealer" ] ||
    fail "$folder/nodealer is a folder." "Move it, or set NODEALER_INSTALL_DIR to another place."

  download "$url/$archive" "$scratch/archive" || fail "Cannot download $url/$archive."
  found=$(sha256 <"$scratch/archive")
  [ "${found%% *}" = "$expected" ] ||
    fail "The checksum of $archive is wrong: the download is damaged, or was altered." \
      "Nothing was installed."

  tar -xzOf - "$name/nodealer" <"$scratch/archive" >"$scratch/nodealer"
  chmod 755 "$scratch/nodealer"
  version=$("$scratch/nodealer" --version) ||
    fail "The program does not run on this system." "Build nodealer from its source."
  mv -f "$scratch/nodealer" "$folder/nodealer"

  printf '%s\n' "Installed $version in $folder."
  case ":$PATH:" in
    *":$folder:"*) echo "To play a bot, run: nodealer practice" ;;
    *) printf '%s\n' "That folder is not on your PATH. Add this line to your shell's profile:" \
      "  export PATH=\"$folder:\$PATH\"" ;;
  esac
}

# Only this line acts, so a script that was cut short on its way into a pipe does nothing.
main
