#!/usr/bin/env bash
# Everything that needs a C toolchain.
#   build.sh tools          install the missing Debian packages, or name them on other systems
#   build.sh wasm [NAME…]   rebuild the committed src/wasm/NAME.wasm (default: all)
#   build.sh all            the same, and the WASI builds too
#   build.sh check          fail if a committed .wasm differs from a fresh build
#   build.sh native [GOAL…] build the core and its tests into build/native, under ASan and UBSan
set -euo pipefail
cd "$(dirname "$0")"
export LC_ALL=C

# Each line: a Debian package, and a command or file that shows it is there.
TOOLS="
make make
gcc gcc
emscripten emcc
clang-19 clang-19
clang-format-19 clang-format-19
clang-tidy-19 clang-tidy-19
libclang-rt-19-dev /usr/lib/llvm-19/lib/clang/19/include/sanitizer/asan_interface.h
lld-19 wasm-ld-19
libclang-rt-19-dev-wasm32 /usr/lib/llvm-19/lib/clang/19/lib/wasi/libclang_rt.builtins-wasm32.a
wasi-libc /usr/include/wasm32-wasi/stdio.h
python3-venv /usr/share/doc/python3-venv
postgresql /usr/share/doc/postgresql
pgbouncer /usr/sbin/pgbouncer
chromium chromium
firefox-esr firefox-esr
fonts-dejavu-core /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf
"

install_tools() {
  local missing=() package proof as_root=()
  while read -r package proof; do
    [ -z "$package" ] || [ -e "$proof" ] || command -v "$proof" >/dev/null || missing+=("$package")
  done <<<"$TOOLS"
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Missing tools, by their Debian package names: ${missing[*]}. Install them and run again." >&2
    exit 1
  fi
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing Debian packages with apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

module_names() {
  basename -s .exports src/wasm/*.exports | grep -vx common
}

# NAME.exports lists a module's functions, and on its "# folders:" line the parts of the core it links. If it has
# "# fast:" lines, it is built for size, and only the sources whose paths hold one of their words give speed a say.
# For the benchmarks, OGF_WASM_SIMD=0 gives a scalar build, and OGF_WASM_NAMES=1 keeps the functions' names.
# For the tuner, OGF_WASM_TUNABLE lists the constants to export as variables.
build_module() {
  local name=$1 output=$2 folder source fast fast_sources=() level=-O3 objects exports inputs=(src/wasm/common.c)
  # LLVM 14 can move a load_splat past a store to the same address, and its SLP pass is what makes most of them.
  # V8 unrolls small loops itself, so unrolling those of unknown length here only adds size.
  local flags=(-std=c11 -fno-slp-vectorize -flto -ffp-contract=off -DNDEBUG -Wall -Wextra -Werror -Isrc/core
    -mllvm -unroll-runtime=false -mbulk-memory -mnontrapping-fptoint -msign-ext)
  [ "${OGF_WASM_SIMD:-1}" = 0 ] || flags+=(-msimd128)
  local link_flags=(-Wl,-mllvm,-unroll-runtime=false)
  [ "${OGF_WASM_NAMES:-0}" = 0 ] || link_flags+=(--profiling-funcs)
  exports=$(grep -hv -e '^#' -e '^$' src/wasm/common.exports "src/wasm/$name.exports" | sed 's/^/_/' | paste -sd,)
  if [ -n "${OGF_WASM_TUNABLE:-}" ]; then
    flags+=(-DOGF_TUNABLE)
    exports+=$(printf ',_%s' $OGF_WASM_TUNABLE)
  fi

  objects=$(mktemp -d)
  fast=$(sed -n 's/^# fast: //p' "src/wasm/$name.exports" | tr ' \n' '||')
  for folder in $(sed -n 's/^# folders://p' "src/wasm/$name.exports"); do
    for source in "src/core/$folder"/*.c; do
      if [[ $source =~ /(${fast}^) ]]; then fast_sources+=("$PWD/$source"); else inputs+=("$source"); fi
    done
  done
  if [ -n "$fast" ]; then
    # Emscripten's builds for size would inline nothing, not even a one-line accessor.
    flags+=(-sINLINING_LIMIT=0)
    (cd "$objects" && emcc -Os "${flags[@]}" -c "${fast_sources[@]}")
    inputs+=("$objects"/*.o)
    level=-Oz
    # Binaryen would merge every function into its one caller, and V8 allots registers poorly in the result.
    local passes=--one-caller-inline-max-function-size=100
    # Only the stack's far end lies in the first kilobyte, so offsets can be folded into loads.
    passes+=,--low-memory-unused,--flatten,--rereloop,-Oz,-Oz
    link_flags+=(-sBINARYEN_EXTRA_PASSES=$passes)
  fi
  [ ! -e "src/wasm/$name.c" ] || inputs+=("src/wasm/$name.c")

  mkdir -p "$(dirname "$output")"
  emcc $level "${flags[@]}" "${link_flags[@]}" \
    --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=524288 -sMAXIMUM_MEMORY=4GB \
    -sTOTAL_STACK=131072 -Wl,--stack-first -sEXPORTED_FUNCTIONS="$exports" "${inputs[@]}" -o "$output"
  rm -r "$objects"
  chmod 644 "$output"
}

check_modules() {
  local name
  for name in $(module_names); do
    build_module "$name" "build/check/$name.wasm"
    if ! cmp -s "build/check/$name.wasm" "src/wasm/$name.wasm"; then
      echo "src/wasm/$name.wasm is stale: run ./build.sh wasm $name" >&2
      exit 1
    fi
  done
  echo "The committed .wasm files are current."
}

case "${1:-wasm}" in
tools) install_tools ;;
wasm)
  names=${*:2}
  for name in ${names:-$(module_names)}; do build_module "$name" "${OGF_WASM_OUT:-src/wasm}/$name.wasm"; done
  ;;
all) ./build.sh wasm && wasi/build.sh build ;;
check) check_modules && wasi/build.sh check ;;
native) make -s -j2 -f tests/core/Makefile "${@:2}" ;;
*)
  sed -n '2,7s/^# //p' "$0" >&2
  exit 2
  ;;
esac
