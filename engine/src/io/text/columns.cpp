#include "io/text/columns.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include <fmt/ranges.h>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/text/number.hpp"

namespace naw::io {
namespace {

/// The names of x and y, from the best pair to the worst: a file with both x and longitude means x.
/// They are chosen together, since a lone "n" is more often a count than a northing.
constexpr std::string_view plane_names[][2] = {
    {" x ", " y "},
    {" easting east rechtswert xcoord coordx pointx posx utmx ",
     " northing north hochwert ycoord coordy pointy posy utmy "},
    {" longitude lon long lng ", " latitude lat "},
    {" e ", " n "}};
constexpr std::string_view height_names[] = {
    " z ", " elevation elev ele zcoord coordz pointz posz ", " height altitude alt h "};
constexpr std::string_view unit_names =
    " m mm cm km um nm ft px kg s feet meters metres deg degrees ";

bool is_listed(std::string_view list, const std::string& word) {
  return list.find(' ' + word + ' ') != list.npos;
}

/// The words of a name, without a unit: "X (m)", "x_mm", "X/m" and "//X" are all "x".
std::vector<std::string> name_parts(std::string_view cell) {
  const auto belongs = [](char c) { return is_digit(c) || is_letter(c); };
  std::vector<std::string> parts;
  char last = ' ';
  for (const char c : cell.substr(0, cell.find_first_of("(["))) {
    const bool hump = c != lower_case(c) && last == lower_case(last);
    if (belongs(c) && (hump || !belongs(last))) parts.emplace_back();
    if (belongs(c)) parts.back() += lower_case(c);
    last = c;
  }
  if (parts.size() > 1 && is_unit(parts.back())) parts.pop_back();
  return parts;
}

Columns columns_listed(const Cells& cells, std::string_view list) {
  Columns found;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if (is_listed(list, fmt::to_string(fmt::join(name_parts(cells[column]), "")))) {
      found.push_back(column);
    }
  }
  // "x" beats "x_px".
  const auto is_bare = [&](std::size_t c) { return is_listed(list, lower_case(cells[c])); };
  if (std::ranges::any_of(found, is_bare)) std::erase_if(found, std::not_fn(is_bare));
  return found;
}

/// For each axis, the columns that bear its best name. x and y have some only if both do.
std::array<Columns, 3> candidates(const Cells& cells) {
  std::array<Columns, 3> found;
  for (const auto& [x, y] : plane_names) {
    found = {columns_listed(cells, x), columns_listed(cells, y)};
    if (!found[0].empty() && !found[1].empty()) break;
    found = {};
  }
  for (const std::string_view z : height_names) {
    if (found[2].empty()) found[2] = columns_listed(cells, z);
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
  return std::ranges::any_of(wanted, is_here) || !candidates(cells)[0].empty();
}

bool is_unit(std::string_view word) { return is_listed(unit_names, lower_case(word)); }

std::optional<std::size_t> axis_hinted(std::string_view cell) {
  const std::vector<std::string> parts = name_parts(cell);
  if (parts.empty()) return {};
  const auto hints = [&](std::string_view list) {
    return is_listed(list, parts.front()) || is_listed(list, parts.back()) ||
           !columns_listed({cell}, list).empty();
  };
  for (const auto& names : plane_names) {
    if (hints(names[0]) || hints(names[1])) return hints(names[0]) ? 0 : 1;
  }
  return std::ranges::any_of(height_names, hints) ? std::optional<std::size_t>(2) : std::nullopt;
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
