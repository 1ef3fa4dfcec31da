# Sourced by the scripts beside it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's Python packages are for its own Python, whatever comes first in PATH.
with_python=(-DNAW_BUILD_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3)

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  tail -n 100 <<<"$output" >&2
  return 1
}

# build FOLDER [CMAKE OPTION...] [-- TARGET...]
build() {
  local folder=$root/$1 options=()
  shift
  while (($#)) && [[ $1 != -- ]]; do options+=("$1") && shift; done
  if [[ ! -e $folder/CMakeCache.txt ]]; then
    options+=(-G Ninja)
    echo "Building in $folder. The first time takes a few minutes." >&2
  fi
  quietly cmake -S "$root" -B "$folder" "${options[@]}"
  quietly cmake --build "$folder" --parallel "$(nproc)" ${2:+--target "${@:2}"}
}

# run_tests FOLDER [CTEST OPTION...] prints the failures and the summary.
run_tests() {
  ctest --test-dir "$root/$1" --parallel "$(nproc)" --output-on-failure --no-tests=error \
    --no-label-summary "${@:2}" | grep -vE '^ +Start +[0-9]+:| Passed +[0-9.]+ sec$|^(Internal|$)'
}
