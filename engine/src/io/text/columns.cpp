#include "io/text/columns.hpp"

#include <algorithm>
#include <array>

#include <fmt/ranges.h>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/text/number.hpp"

namespace naw::io {
namespace {

/// For each axis, its names in groups from the best to the worst: a file with both x and longitude
/// means x.
constexpr std::string_view axis_names[3][3] = {
    {" x ", " easting east e rechtswert xcoord coordx pointx posx utmx ",
     " longitude lon long lng "},
    {" y ", " northing north n hochwert ycoord coordy pointy posy utmy ", " latitude lat "},
    {" z ", " elevation elev ele zcoord coordz pointz posz ", " height altitude alt h "},
};

/// Keeps only letters and digits, and drops a unit: "X (m)", "x_m" and "//X" are all "x".
std::string plain_name(std::string_view cell) {
  std::string name = lower_case(cell.substr(0, cell.find_first_of("([")));
  for (const std::string_view unit : {"_m", "_ft", "_deg"}) {
    if (name.ends_with(unit)) name.resize(name.size() - unit.size());
  }
  std::erase_if(name, [](char c) { return !is_digit(c) && (c < 'a' || c > 'z'); });
  return name;
}

/// The columns that bear the best name present for an axis.
Columns candidates(const Cells& cells, std::size_t axis) {
  Columns found;
  for (const std::string_view group : axis_names[axis]) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (group.find(' ' + plain_name(cells[column]) + ' ') != group.npos) found.push_back(column);
    }
    if (!found.empty()) break;
  }
  return found;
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
    refuse("--columns asks for column {}, but they run from 1 to {}", *number, width);
  }
  const Columns found = columns_called(header, name);
  if (found.size() == 1) return found[0];
  refuse("--columns asks for {}, but {} columns have that name", excerpt(name), found.size());
}

}  // namespace

bool is_header(const Cells& cells, const std::vector<std::string>& wanted) {
  const auto is_here = [&](const std::string& name) {
    return !parse_whole(name) && !columns_called(cells, name).empty();
  };
  return std::ranges::any_of(wanted, is_here) ||
         (!candidates(cells, 0).empty() && !candidates(cells, 1).empty());
}

bool names_an_axis(const Cells& cells) {
  return std::ranges::any_of(std::array{0, 1, 2},
                             [&](int axis) { return !candidates(cells, axis).empty(); });
}

Columns named_columns(const Cells& header) {
  Columns columns;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Columns found = candidates(header, axis);
    if (found.size() > 1) {
      refuse("columns {} and {} could both be {}; choose with --columns", found[0] + 1,
             found[1] + 1, "xyz"[axis]);
    }
    if (!found.empty()) columns.push_back(found[0]);
  }
  return columns;
}

Columns wanted_columns(const std::vector<std::string>& wanted, const Cells& header,
                       std::size_t width) {
  if (wanted.size() != 2 && wanted.size() != 3) {
    throw Fault{ErrorCode::invalid_argument, "--columns takes two or three columns: x,y[,z]"};
  }
  Columns columns;
  for (const std::string& name : wanted) {
    const std::size_t column = wanted_column(name, header, width);
    if (std::ranges::count(columns, column) > 0) refuse("--columns repeats column {}", column + 1);
    columns.push_back(column);
  }
  return columns;
}

Columns field_columns(const Cells& names, const std::vector<std::string>& wanted) {
  if (!wanted.empty()) return wanted_columns(wanted, names, names.size());
  if (is_header(names, {})) return named_columns(names);
  refuse("the fields {} do not name x and y; choose them with --columns",
         excerpt(fmt::to_string(fmt::join(names, " "))));
}

}  // namespace naw::io
