#!/usr/bin/env bash
# Formatters, linters and the type checker. `npm test` installs them. With --fix, reformats instead.
set -euo pipefail
cd "$(dirname "$0")/.."

sources() {
  git ls-files --cached --others --exclude-standard -- "$@"
}

python=$(node tests/bench/python.mjs lint)

if [ "${1:-}" = --fix ]; then
  "$python" -m ruff format --quiet .
  sources '*.c' '*.h' | xargs clang-format-19 -i
  exec tests/node_modules/.bin/biome check --write .
fi

sources '*.c' '*.h' | xargs clang-format-19 --dry-run --Werror
tests/node_modules/.bin/biome ci --error-on-warnings --colors=off .
for project in $(sources 'tsconfig.json' '*/tsconfig.json'); do node_modules/.bin/tsc -p "$project" --noEmit; done
"$python" -m ruff format --check --quiet .
"$python" -m ruff check --quiet .
sources '*.py' | xargs "$python" -m mypy --cache-dir build/mypy --ignore-missing-imports --disallow-untyped-defs --no-error-summary
# wasi/build.sh lints its own C, which needs the WASI headers and generated bindings.
sources '*.c' ':!wasi' | xargs -P2 -I{} clang-tidy-19 --quiet {} -- -std=c11 -Isrc/core 2> >(grep -v 'warnings\? generated' >&2)
wasi/build.sh lint
echo "Formatting, lint and types are clean."
