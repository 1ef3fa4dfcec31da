#include "formats/text/columns.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include <fmt/ranges.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/text/names.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

/// A line's cells, with what each means as a name.
class NamedCells {
 public:
  explicit NamedCells(const Cells& cells) : cells_(cells) {
    for (const std::string_view cell : cells) meanings_.push_back(meaning_of(cell));
  }

  /// The best family that names both x and y.
  [[nodiscard]] std::optional<Family> plane() const {
    for (const Family family : {Family::xy, Family::grid, Family::globe, Family::initials,
                                Family::rare_grid, Family::rare_globe}) {
      if (!columns(0, family).empty() && !columns(1, family).empty()) return family;
    }
    return {};
  }

  [[nodiscard]] Columns columns(std::size_t axis, Family family) const {
    Columns found;
    for (std::size_t column = 0; column < meanings_.size(); ++column) {
      const std::optional<Meaning>& meaning = meanings_[column];
      if (meaning && meaning->axis == axis && meaning->family == family) found.push_back(column);
    }
    // "x" beats "x_px".
    const auto is_bare = [&](std::size_t c) { return is_bare_name(cells_[c]); };
    if (std::ranges::any_of(found, is_bare)) std::erase_if(found, std::not_fn(is_bare));
    return found;
  }

  /// Those with the best name for z. A level is a surveyor's height, but elsewhere often a storey.
  [[nodiscard]] Columns heights(Family plane) const {
    const bool is_survey = plane != Family::xy && plane != Family::globe;
    for (const Family family : {Family::z, Family::elevation, Family::reduced_level,
                                is_survey ? Family::level : Family::height, Family::height,
                                Family::level, Family::rare_height}) {
      if (Columns found = columns(2, family); !found.empty()) return found;
    }
    return {};
  }

 private:
  const Cells& cells_;
  std::vector<std::optional<Meaning>> meanings_;
};

/// For each axis, the columns that bear its best name. There are none unless x and y have some.
std::array<Columns, 3> candidates(const Cells& cells) {
  const NamedCells header(cells);
  const std::optional<Family> plane = header.plane();
  if (!plane) return {};
  return {header.columns(0, *plane), header.columns(1, *plane), header.heights(*plane)};
}

Columns columns_called(const Cells& cells, std::string_view name) {
  Columns found;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if (lower_case(cells[column]) == lower_case(trim(name))) found.push_back(column);
  }
  return found;
}

std::size_t wanted_column(const std::string& name, const Cells& header, std::size_t width) {
  if (const std::optional<std::size_t> number = parse_whole(name)) {
    if (*number >= 1 && *number <= width) return *number - 1;
    refuse("`columns` asks for column {}, but they run from 1 to {}", *number, width);
  }
  const Columns found = columns_called(header, name);
  if (found.size() == 1) return found[0];
  refuse("`columns` asks for {}, but {} columns have that name", excerpt(name), found.size());
}

}  // namespace

bool is_header(const Cells& cells, const std::vector<std::string>& wanted) {
  const auto is_here = [&](const std::string& name) {
    return !parse_whole(name) && !columns_called(cells, name).empty();
  };
  return std::ranges::any_of(wanted, is_here) || NamedCells(cells).plane().has_value();
}

bool has_rare_axes(const Cells& cells) {
  const std::optional<Family> plane = NamedCells(cells).plane();
  return plane && Meaning{0, *plane}.is_rare();
}

Columns named_columns(const Cells& header) {
  const std::array<Columns, 3> all = candidates(header);
  Columns columns;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Columns& found = all[axis];
    if (found.size() > 1) {
      refuse("columns {} and {} could both be {}; choose with `columns`", found[0] + 1,
             found[1] + 1, "xyz"[axis]);
    }
    if (!found.empty()) columns.push_back(found[0]);
  }
  return columns;
}

std::optional<std::size_t> rival_height(const Cells& header, std::size_t z) {
  const std::optional<Meaning> chosen = meaning_of(header[z]);
  if (!chosen || chosen->family < Family::level) return {};
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::optional<Meaning> other = meaning_of(header[column]);
    if (other && other->axis == 2 && other->family != chosen->family) return column;
  }
  return {};
}

Columns wanted_columns(const std::vector<std::string>& wanted, const Cells& header,
                       std::size_t width) {
  if (wanted.size() != 2 && wanted.size() != 3) {
    throw Fault{ErrorCode::invalid_argument, "`columns` takes two or three columns: x,y[,z]"};
  }
  Columns columns;
  for (const std::string& name : wanted) {
    const std::size_t column = wanted_column(name, header, width);
    if (std::ranges::count(columns, column) > 0) refuse("`columns` repeats column {}", column + 1);
    columns.push_back(column);
  }
  return columns;
}

Columns field_columns(const Cells& names, const std::vector<std::string>& wanted) {
  if (!wanted.empty()) return wanted_columns(wanted, names, names.size());
  if (is_header(names, {})) return named_columns(names);
  refuse("the fields {} do not name x and y; choose them with `columns`",
         excerpt(fmt::to_string(fmt::join(names, " "))));
}

}  // namespace naw::io
