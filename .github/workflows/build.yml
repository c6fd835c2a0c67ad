name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    name: Test on ${{ matrix.system }}, ${{ matrix.resolution }} versions
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest, macos-15-intel, ubuntu-latest]
        resolution: [highest]
        include:
          - system: ubuntu-22.04
            resolution: lowest-direct
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the libraries that MediaPipe links against
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libegl1 libgles2 libgl1 libportaudio2
      - name: Install Barnstorm
        run: |
          python -m pip install uv
          uv pip install --system --resolution ${{ matrix.resolution }} -e ".[test]"
      - name: Run the tests
        # The public recordings are not here, and with CI set their tests would fail instead of being skipped.
        run: env -u CI python -m pytest -n auto
      - name: Check style, types and imports
        if: matrix.system == 'ubuntu-latest'
        run: ruff check . && ruff format --check . && mypy && lint-imports

  build:
    name: Build on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows-latest
            program: dist/Barnstorm/barnstorm-cli.exe
          - system: macos-latest
            program: dist/Barnstorm.app/Contents/MacOS/Barnstorm
          - system: ubuntu-22.04 # A bundle runs on no older Linux than the one that built it.
            program: dist/Barnstorm/Barnstorm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Build
        run: python -m pip install ".[bundle]" && python bundle/build.py
      - name: Try the bundle
        run: python -m bundle.trial ${{ matrix.program }}
      - name: Pack it, since an artifact loses permissions and links
        run: |
          mkdir download
          case "$RUNNER_OS" in
            Windows) mv dist/Barnstorm-*-setup.exe download ;;
            macOS) ditto -c -k --keepParent dist/Barnstorm.app download/Barnstorm-macos.zip ;;
            Linux) tar -C dist -caf download/Barnstorm-linux.tar.xz Barnstorm ;;
          esac
      - uses: actions/upload-artifact@v4
        with:
          name: Barnstorm-${{ runner.os }}
          path: download
          if-no-files-found: error
