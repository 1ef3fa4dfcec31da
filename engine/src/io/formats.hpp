// Each format's entry points. read.cpp and write.cpp hold the tables that choose among them.
#pragma once

#include <string_view>
#include <vector>

#include <naw/io.hpp>

#include "io/output.hpp"

namespace naw::io {

std::vector<Triangle> parse_indices(std::string_view bytes);

void write_table(Output& out, const Cloud& cloud);

}  // namespace naw::io
