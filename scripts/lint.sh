#!/usr/bin/env bash
# Formatters, linters and the type checker. `npm test` installs them. With --fix, reformats instead.
set -euo pipefail
cd "$(dirname "$0")/.."

sources() {
  git ls-files --cached --others --exclude-standard -- "$@"
}

if [ "${1:-}" = --fix ]; then
  sources '*.c' '*.h' | xargs clang-format-19 -i
  exec tests/node_modules/.bin/biome check --write .
fi

sources '*.c' '*.h' | xargs clang-format-19 --dry-run --Werror
tests/node_modules/.bin/biome ci --error-on-warnings --colors=off .
for project in $(sources 'tsconfig.json' '*/tsconfig.json'); do node_modules/.bin/tsc -p "$project" --noEmit; done
# wasi/build.sh lints its own C, which needs the WASI headers and generated bindings.
sources '*.c' ':!wasi' | xargs -P2 -I{} clang-tidy-19 --quiet {} -- -std=c11 -Isrc/core 2> >(grep -v 'warnings\? generated' >&2)
echo "Formatting, lint and types are clean."
