#include <naw/io.hpp>

int main() { return naw::io::parse("0 0\n1 0\n0 1\n", "text").points.size() == 3 ? 0 : 1; }
