#include "pipeline/lines/segments.hpp"

#include <algorithm>

#include "constrained/inside.hpp"
#include "formats/input.hpp"

namespace naw::io {

SegmentFile::SegmentFile(const std::filesystem::path& path, const Options& call)
    : name_(input_name(path)) {
  pairs_ = naming_file(name_,
                       [&] { return parse_pairs(Input(path, Input::never_binary, call).bytes()); });
}

std::string SegmentFile::segment_text(std::size_t segment) const {
  const auto [from, to] = pairs_.segments[segment];
  return fmt::format("segment {} (line {}, rows {} and {})", segment, pairs_.lines[segment], from,
                     to);
}

std::vector<Segment> SegmentFile::among(const Part& part) const {
  const auto point_of = [&](std::uint32_t row, std::size_t line) {
    if (row >= part.row_count) {
      refuse("line {}: there is no row {}; the input has {}, counted from 0", line, row,
             counted(part.row_count, "row"));
    }
    if (part.points.size() == part.row_count) return row;
    const auto found = std::ranges::lower_bound(part.rows, row);
    if (found == part.rows.end() || *found != row)
      refuse("line {}: row {} of the input is skipped, so no segment can end there", line, row);
    return static_cast<std::uint32_t>(found - part.rows.begin());
  };
  std::vector<Segment> segments = pairs_.segments;
  naming_file(name_, [&] {
    for (std::size_t s = 0; s < segments.size(); ++s) {
      for (std::uint32_t& end : segments[s]) end = point_of(end, pairs_.lines[s]);
    }
  });
  return segments;
}

CrossingWords SegmentFile::refusal(std::size_t first, const Context& context) const {
  if (context.recipe.crossings == Crossings::split && context.needs.holds_points) return {};
  const std::string way_out =
      context.needs.holds_points
          ? "; `crossings=split` adds a point there"
          : fmt::format(
                ", and {} holds only indices, so it cannot carry a point added there; write ply, "
                "obj or off, with `crossings=split`",
                context.format.name);
  return [this, first, way_out](std::size_t a, std::size_t b) {
    const std::string other = a < first ? "a breakline or shore" : segment_text(a - first);
    return Warning{name_, other + " and " + segment_text(b - first) + " cross" + way_out};
  };
}

Marks SegmentFile::inside(const ConstrainedTriangulation& mesh, std::size_t first,
                          const Options& call) const {
  if (const auto loose = detail::first_loose_end(mesh, first, first + size())) {
    const std::size_t s = loose->segment - first;
    naming_file(name_, [&] {
      refuse("line {}: `inside` needs closed rings, but an odd number of segments end at row {}",
             pairs_.lines[s], pairs_.segments[s][loose->end]);
    });
  }
  return detail::odd_side(mesh, first, first + size(), call);
}

}  // namespace naw::io
