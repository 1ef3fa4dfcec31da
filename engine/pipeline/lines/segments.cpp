#include "pipeline/lines/segments.hpp"

#include <algorithm>
#include <sstream>

#include "constrained/inside.hpp"
#include "formats/input.hpp"
#include "pipeline/lines/edges.hpp"
#include "pipeline/recipe/paths.hpp"

namespace naw::io {

SegmentFile::SegmentFile(const Recipe& recipe, const Options& call)
    : name_(input_name(recipe.segments)) {
  refuse_overwriting(recipe.segments, recipe.output);
  pairs_ = naming_file(name_, [&] {
    return parse_pairs(Input(recipe.segments, Input::never_binary, call).bytes());
  });
}

std::string SegmentFile::segment_text(std::size_t segment) const {
  const auto [from, to] = pairs_.segments[segment];
  return fmt::format("segment {} (line {}, rows {} and {})", segment, pairs_.lines[segment], from,
                     to);
}

std::vector<Segment> SegmentFile::among(const KeptPoints& kept) const {
  std::vector<Segment> segments = pairs_.segments;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    for (std::uint32_t& row : segments[s]) {
      if (row >= kept.row_count) {
        refuse("line {}: there is no row {}; the input has {}, counted from 0", pairs_.lines[s],
               row, counted(kept.row_count, "row"));
      }
      if (kept.points.size() == kept.row_count) continue;
      const std::uint64_t* found = std::lower_bound(kept.rows.begin(), kept.rows.end(), row);
      if (found == kept.rows.end() || *found != row) {
        refuse("line {}: row {} of the input is skipped, so no segment can end there",
               pairs_.lines[s], row);
      }
      row = static_cast<std::uint32_t>(found - kept.rows.begin());
    }
  }
  return segments;
}

ConstrainedTriangulation SegmentFile::triangulate(KeptPoints& kept, Crossings crossings,
                                                  std::string_view indices_only,
                                                  const Options& call) const {
  const std::vector<Segment> segments = naming_file(name_, [&] { return among(kept); });
  if (crossings == Crossings::refuse || !indices_only.empty()) {
    const std::string way_out =
        indices_only.empty() ? "; `crossings=split` adds a point there"
                             : fmt::format(
                                   ", and {} holds only indices, so it cannot carry a point added "
                                   "there; write ply, obj or off, with `crossings=split`",
                                   indices_only);
    return triangulate_uncrossed(kept.view<2>(), segments, call, [&](std::size_t a, std::size_t b) {
      return Warning{name_, segment_text(a) + " and " + segment_text(b) + " cross" + way_out};
    });
  }
  ConstrainedTriangulation mesh = constrained_delaunay(kept.view<2>(), segments, splitting(call));
  kept.append(crossings_of(mesh));
  return mesh;
}

std::vector<std::uint8_t> SegmentFile::inside(const ConstrainedTriangulation& mesh,
                                              const Options& call) const {
  if (const auto loose = detail::first_loose_end(mesh, 0, size())) {
    naming_file(name_, [&] {
      refuse("line {}: `inside` needs closed rings, but an odd number of segments end at row {}",
             pairs_.lines[loose->segment], pairs_.segments[loose->segment][loose->end]);
    });
  }
  return detail::odd_side(mesh, 0, size(), call);
}

ConstrainedTriangulation triangulate_uncrossed(
    Points2 points, std::span<const Segment> segments, const Options& call,
    const std::function<Warning(std::size_t first, std::size_t second)>& describe) {
  try {
    return constrained_delaunay(points, segments, call);
  } catch (const Error& error) {
    // Only its message has them: "segments 3 and 7 cross".
    std::istringstream words(error.what());
    std::string word;
    std::size_t first = 0;
    std::size_t second = 0;
    if (error.code() != ErrorCode::crossing_segments || !(words >> word >> first >> word >> second))
      throw;
    auto [file, cause] = describe(first, second);
    throw Fault{.code = error.code(), .cause = std::move(cause), .file = std::move(file)};
  }
}

}  // namespace naw::io
