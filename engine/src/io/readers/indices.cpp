// Index text: one triangle a line, as three zero-based rows.
#include "io/fault.hpp"
#include "io/readers/readers.hpp"
#include "io/text/cells.hpp"
#include "io/text/decode.hpp"
#include "io/text/number.hpp"

namespace naw::io {
namespace {

/// Any spelling of a whole number is taken: NumPy saves 7 as 7.000000000000000000e+00.
std::uint32_t parse_index(const Text& text, std::string_view cell) {
  const std::optional<std::size_t> row = parse_whole(cell);
  if (!row || *row >= max_points) text.refuse_at(cell, excerpt(cell) + " is not a row index");
  return static_cast<std::uint32_t>(*row);
}

}  // namespace

std::vector<Triangle> parse_indices(std::string_view bytes) {
  const Text text(bytes);
  std::vector<Triangle> triangles;
  std::optional<std::size_t> declared;
  Cells cells;
  for (std::string_view rest = text.all(); !rest.empty();) {
    const std::string_view line = text.take_line(rest);
    if (is_comment(line)) continue;
    split(line, line.find(',') == line.npos ? ' ' : ',', cells);
    if (cells.empty()) continue;
    if (cells.size() == 1 && triangles.empty() && !declared) {
      declared = parse_whole(cells[0]);
      if (declared) continue;
    }
    if (cells.size() != 3) {
      text.refuse_at(line, fmt::format("expected 3 indices, but found {}", cells.size()));
    }
    triangles.push_back(
        {parse_index(text, cells[0]), parse_index(text, cells[1]), parse_index(text, cells[2])});
  }
  if (declared && *declared != triangles.size()) {
    refuse("the count line says {} triangles, but {} follow", *declared, triangles.size());
  }
  return triangles;
}

}  // namespace naw::io
