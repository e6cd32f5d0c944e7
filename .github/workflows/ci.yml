name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  # No job may contact a public relay.
  NODEALER_RELAYS: none

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          # The checks build the released commit too.
          fetch-depth: 0
          persist-credentials: false
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: |
          version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml has version $version."
            exit 1
          fi
      - name: Use the minimum Rust version
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --component clippy,rustfmt
          rustup default "$version"
      - name: Allow the network namespaces that the checks play between
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
      - run: cargo check --locked --no-default-features
      - run: shellcheck .github/release/install.sh

  platforms:
    name: ${{ matrix.target }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # Zig links against an old glibc, so that the program runs on older systems than this one.
          - target: x86_64-unknown-linux-gnu
            os: ubuntu-24.04
            maturin: --zig --compatibility manylinux_2_28
          - target: aarch64-unknown-linux-gnu
            os: ubuntu-24.04-arm
            maturin: --zig --compatibility manylinux_2_28
          - target: x86_64-apple-darwin
            os: macos-15-intel
          - target: aarch64-apple-darwin
            os: macos-latest
          - target: x86_64-pc-windows-msvc
            os: windows-latest
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      TARGET: ${{ matrix.target }}
      # Players need not have the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - name: Keep the line ends that the tests compare
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - run: cargo test --locked --no-fail-fast
      - name: Build the wheel, and host, join and resume a match with it
        run: python .ci/wheel --target "$TARGET" ${{ matrix.maturin }}
      - name: Make the archive, and install it from a loopback server
        run: |
          archive=$(python .github/release/package.py archive target/wheels/*.whl "$TARGET")
          python .github/release/try_installer.py "${archive%$'\r'}"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: target/wheels/nodealer-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [checks, platforms]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          path: target/downloads
          merge-multiple: true
      - name: Publish the archives, wheels and installers
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          URL: ${{ github.server_url }}/${{ github.repository }}/releases/download/${{ github.ref_name }}
        run: |
          python3 .github/release/package.py installers target/downloads "$URL"
          cat >target/notes.md <<EOF
          Linux and macOS:

              curl -fsSL $URL/install.sh | sh

          Windows, in PowerShell:

              irm $URL/install.ps1 | iex

          Or download the wheel for your system, and give it to \`pipx install\` or \`uv tool install\`.
          EOF
          flags=(--verify-tag --title "nodealer ${GITHUB_REF_NAME#v}" --notes-file target/notes.md)
          if [[ $GITHUB_REF_NAME == *-* ]]; then flags+=(--prerelease); fi
          gh release create "$GITHUB_REF_NAME" "${flags[@]}" target/downloads/*
