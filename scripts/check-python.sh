#!/usr/bin/env bash
# Lints all Python, and checks the add-on's types. kodi-stubs/ declares the part of Kodi's API that the add-on uses.
set -euo pipefail
cd "$(dirname "$0")/.."
/usr/bin/flake8
MYPYPATH=scripts/kodi-stubs /usr/bin/mypy --strict --python-version 3.8 --cache-dir node_modules/.cache/mypy src/addon/*.py
