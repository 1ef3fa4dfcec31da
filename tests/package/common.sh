# Sourced by the tests beside it, which run in a scratch folder outside the checkout.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$here/c" "$here/cxx" .

fail() { echo "FAILED: $*" >&2 && exit 1; }

# install_and_move BUILD leaves the package in ./prefix, where it was not installed.
install_and_move() {
  cmake --install "$1" --prefix "$scratch/elsewhere"
  mv elsewhere prefix
  PKG_CONFIG_PATH=$(dirname "$(find "$scratch/prefix" -name naw.pc)")${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
  export PKG_CONFIG_PATH
  libdir=$(pkg-config --variable=libdir naw)
}

# with_cmake FOLDER [CMAKE OPTION...] builds and runs a user's project.
with_cmake() {
  cmake -S "$1" -B "$1/build" -DCMAKE_PREFIX_PATH="$scratch/prefix" "${@:2}"
  cmake --build "$1/build" --parallel 2
  "$1/build/user"
}

# with_pkg_config COMPILER ARGUMENT... builds and runs a user's program.
with_pkg_config() {
  "$@" $(pkg-config --cflags --libs naw) -o user
  LD_LIBRARY_PATH=$libdir ./user
}

c_user_works() {
  with_cmake c
  with_pkg_config "${CC:-cc}" -std=c99 -pedantic-errors c/user.c
}

io_user_works() {
  "$CXX" -std=c++20 "$here/io_user.cpp" $(pkg-config --cflags --libs naw-io) -o io_user
  LD_LIBRARY_PATH=$libdir ./io_user
}
