#include "formats/text/choice.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "formats/fault.hpp"
#include "formats/text/names.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

/// The order that an extension such as ".nez" or ".penzd" spells: point, northing, easting, z,
/// description.
struct SpelledOrder {
  bool has_label = false;
  bool north_first = false;
};

std::optional<SpelledOrder> spelled_order(std::string_view extension) {
  const bool has_label = extension.starts_with(".p");
  std::string_view axes = extension.substr(std::min<std::size_t>(1 + has_label, extension.size()));
  if (axes.ends_with('d')) axes.remove_suffix(1);
  if (axes == "nez" || axes == "neh" || axes == "yxz") return SpelledOrder{has_label, true};
  if (axes == "enz" || axes == "enh" || (axes == "xyz" && has_label)) {
    return SpelledOrder{has_label, false};
  }
  return {};
}

/// Whether the first numbers of these rows have no fraction, unlike the next, and three follow.
bool starts_with_point_numbers(Lines rows, const RowShape& shape) {
  const auto has_fraction = [&](std::size_t column) {
    return std::ranges::any_of(rows, [&](const SampledLine& line) {
      return line.has_point() && column < line.cells.size() && is_number(line.cells[column]) &&
             line.cells[column].find_first_of(".,") != std::string_view::npos;
    });
  };
  const std::size_t first = shape.first_numeric();
  return shape.is_numeric(first + 3) && !has_fraction(first) && has_fraction(first + 1);
}

/// The axes are adjacent: a column that is empty throughout does not pull the next into its place.
Columns adjacent_columns(std::size_t first, const RowShape& shape) {
  return columns_from(first, shape.is_numeric(first + 2));
}

/// Why the first two numbers of a row may be northing and easting; empty if nothing suggests it.
std::string reason_to_doubt(Lines above, const RowShape& shape) {
  if (std::ranges::any_of(above,
                          [&](const SampledLine& line) { return hints_in_order(line, shape); })) {
    return {};
  }
  for (const SampledLine& line : above) {
    if (!may_be_header(line, shape)) continue;
    return fmt::format("the header {} is not understood", excerpt(trim(line.text)));
  }
  return shape.is_labelled() ? "the rows start with a label and have no header" : "";
}

/// A column of words is no height, if its name is as common a word as "level".
Cells believable_names(Cells names, const RowShape& shape) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::optional<Meaning> meaning = meaning_of(names[column]);
    if (meaning && meaning->axis == 2 && meaning->is_rare() && !shape.is_numeric(column)) {
      names[column] = {};
    }
  }
  return names;
}

/// Whoever calls x and y by rare names may well have a name for z that is not known at all.
void take_next_as_height(const Cells& names, const RowShape& shape, Choice& choice) {
  const std::size_t next = std::ranges::max(choice.columns) + 1;
  if (next >= names.size() || !shape.is_numeric(next)) return;
  const std::string without = columns_option(choice.columns);
  choice.columns.push_back(next);
  if (axis_hinted(names[next]) == 2U) return;
  choice.doubts.push_back(fmt::format("{} is taken for z by its position; say {} if it is, or {}",
                                      excerpt(names[next]), columns_option(choice.columns),
                                      without));
}

void doubt_lack_of_height(const Cells& names, const Cells& believed, Choice& choice) {
  const auto dropped = std::ranges::mismatch(names, believed).in1;
  if (dropped == names.end()) return;
  choice.doubts.push_back(fmt::format("there is no z, as {} holds no numbers; say {} to ignore it",
                                      excerpt(*dropped), columns_option(choice.columns)));
}

void doubt_height(const Cells& names, Choice& choice) {
  const std::optional<std::size_t> rival = rival_height(names, choice.columns[2]);
  if (!rival) return;
  choice.doubts.push_back(fmt::format(
      "{} is taken for z, and not {}; say {} if that is right, or {}",
      excerpt(names[choice.columns[2]]), excerpt(names[*rival]), columns_option(choice.columns),
      columns_option({choice.columns[0], choice.columns[1], *rival})));
}

}  // namespace

Choice choose_by_name(const Cells& names, const RowShape& shape) {
  const Cells believed = believable_names(names, shape);
  Choice choice{named_columns(believed)};
  if (choice.columns.size() == 3) {
    doubt_height(believed, choice);
  } else if (has_rare_axes(names)) {
    take_next_as_height(names, shape, choice);
  }
  if (choice.columns.size() == 2) doubt_lack_of_height(names, believed, choice);
  // In much of the world, a surveyor's x points north.
  const std::string_view x = names[choice.columns[0]];
  if (mentions_direction(x, 1) && mentions_direction(names[choice.columns[1]], 0)) {
    choice.doubts.push_back(
        fmt::format("{} is taken for x, which mirrors a map; say {} to keep that, or {}",
                    excerpt(x), columns_option(choice.columns), swapped_option(choice.columns)));
  }
  return choice;
}

Choice choose_by_position(const Text& text, Lines above, Lines rows, const RowShape& shape,
                          std::string_view extension) {
  const std::size_t first = shape.first_numeric();
  const std::size_t past_ids = first + (starts_with_point_numbers(rows, shape) ? 1 : 0);
  const auto order = spelled_order(extension);
  if (order && std::ranges::none_of(above, hints_at_plane)) {
    const std::size_t x = order->has_label ? 1 : past_ids;
    Choice choice{adjacent_columns(x, shape), x == 0 && shape.is_numeric(3)};
    if (order->north_first) std::swap(choice.columns[0], choice.columns[1]);
    return choice;
  }
  if (const SampledLine* line = misleading_line(above, shape)) {
    text.refuse_at(line->text, fmt::format("the header {} does not name x and y plainly; choose "
                                           "them, as with {}",
                                           excerpt(trim(line->text)),
                                           either_order(adjacent_columns(past_ids, shape))));
  }
  Choice choice{adjacent_columns(first, shape), true};
  if (const std::string reason = reason_to_doubt(above, shape); !reason.empty()) {
    choice.doubts.push_back(fmt::format("{}, so columns {} and {} are taken for x and y; say {}",
                                        reason, first + 1, first + 2,
                                        either_order(choice.columns)));
  }
  return choice;
}

Columns columns_from(std::size_t first, bool has_z) {
  return has_z ? Columns{first, first + 1, first + 2} : Columns{first, first + 1};
}

std::string columns_option(const Columns& columns) {
  Columns numbers = columns;
  for (std::size_t& number : numbers) ++number;
  return fmt::format("`columns={}`", fmt::join(numbers, ","));
}

std::string swapped_option(Columns columns) {
  std::swap(columns[0], columns[1]);
  return columns_option(columns);
}

std::string either_order(const Columns& columns) {
  return fmt::format("{} if the easting comes first, or {} if the northing does",
                     columns_option(columns), swapped_option(columns));
}

}  // namespace naw::io
