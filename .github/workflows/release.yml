# Builds each platform's packages from a version tag, tries them, and attaches them to a draft release.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: linux-aarch64, runner: ubuntu-22.04-arm }
          - { name: macos-aarch64, runner: macos-14 }
          - { name: windows-x86_64, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 25 }

      - name: Install the WebAssembly toolchain
        run: |
          rustup component add rust-src
          cargo install wasm-bindgen-cli --locked --version "$(cargo pkgid wasm-bindgen | sed 's/.*@//')"

      - name: Build everything
        if: runner.os == 'Linux'
        run: make dist

      # The Makefile is for Linux, so this leaves out the jar and the pkg-config files.
      - name: Build the wheel, the npm package, the commands and the C library
        if: runner.os != 'Linux'
        run: |
          mkdir -p dist/{bin,npm,c/lib}
          python -m pip wheel . --wheel-dir dist/python
          npm ci
          npm pack --pack-destination dist/npm
          cargo build --locked --release -p rimeid-cli -p rimeid-server -p rimeid-ffi
          cp -r bindings-ffi/include dist/c/
          shopt -s extglob
          cp target/release/rimeid?(-server)?(.exe) dist/bin/
          cp target/release/*rimeid_ffi.@(a|dylib|dll|lib|dll.lib) dist/c/lib/

      - name: Make an ID with each
        run: |
          dist/bin/rimeid new
          python -m pip install dist/python/*.whl
          python -c "import rimeid; print(rimeid.parse(rimeid.next_id()))"
          tar -czf "rimeid-$GITHUB_REF_NAME-${{ matrix.name }}.tar.gz" dist
          mkdir "$RUNNER_TEMP/try" && cd "$RUNNER_TEMP/try"
          npm install "$GITHUB_WORKSPACE"/dist/npm/*.tgz
          node -p "require('rimeid').nextId()"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: rimeid-*.tar.gz

  draft:
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" rimeid-*.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
