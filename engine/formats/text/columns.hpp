// Which columns hold x, y and z.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/text/cells.hpp"

namespace naw::io {

/// The zero-based columns of x, y and perhaps z.
using Columns = std::vector<std::size_t>;

/// Whether these cells name both x and y, or any of the columns that the user asked for by name.
bool is_header(const Cells& cells, const std::vector<std::string>& wanted);

/// Whether they name x and y, but only by rare names.
bool has_rare_axes(const Cells& cells);

/// The columns that a header names. Fails if an axis has two equally good names.
Columns named_columns(const Cells& header);

/// Another column that may as well be meant as `z`: of a level and a height, either can be.
std::optional<std::size_t> rival_height(const Cells& header, std::size_t z);

/// The columns that the user asked for, by name or by number.
Columns wanted_columns(const std::vector<std::string>& wanted, const Cells& header,
                       std::size_t width);

/// The columns of a format that names all its fields: those asked for, or else x, y and z.
Columns field_columns(const Cells& names, const std::vector<std::string>& wanted);

}  // namespace naw::io
