#include "pipeline/lines/settle.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace naw::io {
namespace {

constexpr double unknown_height = skipped_row[2];

enum class LineRole { shore, draped_shore, breakline, draped_breakline, rim };

class Settler {
 public:
  Settler(const Arrangement& lines, const NamedLines* rim)
      : lines_(lines),
        rim_(rim),
        ground_(lines.points().size(), unknown_height),
        levels_(ground_),
        givers_(ground_.size()),
        numbers_(ground_.size(), none) {}

  /// Beyond the hull the ground stays unknown.
  void drape(const Ground& ground, const Options& call) {
    ground_ = Locator(ground.mesh, ground.points, call)
                  .interpolate(Points2(lines_.points()), ground.heights, call);
    // A crossing may have been rounded to just outside.
    for_each_vertex(LineRole::rim,
                    [&](std::size_t s, std::uint32_t v) { ground_[v] = along(s, v); });
    lift_files_at_zero(ground);
    find_levels();
  }

  /// From now on, lines with z end at the hull too. Where that cuts a lake with z, the water's new
  /// edge has the heights that the whole lake has there.
  void cut_at_hull(const Options& call) {
    std::vector<std::uint32_t> edge;
    for_each_segment(LineRole::rim, [&](std::size_t s) {
      for_each_piece(lines_.mesh(), s, [&](Segment piece) {
        for (const std::uint32_t v : piece) {
          if (lines_.covered_sides(piece) > 0 && std::isnan(levels_[v])) edge.push_back(v);
        }
      });
    });
    if (!edge.empty()) {
      std::vector<detail::Point2> places(edge.size());
      std::ranges::transform(edge, places.begin(),
                             [&](std::uint32_t v) { return xy_of(lines_.points()[v]); });
      const std::vector<double> heights = Settler(*this).settle().heights_at(places, call);
      for (std::size_t i = 0; i < edge.size(); ++i) levels_[edge[i]] = heights[i];
    }
    is_cut_ = true;
  }

  /// A vertex takes its height from the first piece that is kept, so this is their precedence.
  SettledLines settle() && {
    for (const LineRole role : {LineRole::shore, LineRole::draped_shore, LineRole::rim,
                                LineRole::breakline, LineRole::draped_breakline}) {
      for_each_segment(role, [&](std::size_t s) {
        for_each_piece(lines_.mesh(), s, [&](Segment piece) { offer(s, role, piece); });
        settled_.segment_count += role == LineRole::rim ? 0 : 1;
      });
    }
    drop_repeated_pieces();
    settled_.crossing_count = lines_.mesh().crossing_count();
    for (const AddedPoint& added : lines_.mesh().added_points())
      settled_.crossing_count -= role_of(added.segments[1]) == LineRole::rim ? 1 : 0;
    if (disputes_ > 1)
      settled_.warnings.back().cause += ", as at " + counted(disputes_ - 1, "more place");
    return std::move(settled_);
  }

 private:
  [[nodiscard]] LineRole role_of(std::size_t segment) const {
    const auto& [file, line, region] = lines_.origin(segment);
    if (file == rim_) return LineRole::rim;
    const bool has_z =
        line->has_z && std::ranges::count(settled_.lifted, file, &LiftedFile::file) == 0;
    if (region != none) return has_z ? LineRole::shore : LineRole::draped_shore;
    return has_z ? LineRole::breakline : LineRole::draped_breakline;
  }

  template <class Visit>
  void for_each_segment(LineRole role, const Visit& visit) const {
    for (std::size_t s = 0; s < lines_.segments().size(); ++s) {
      if (role_of(s) == role) visit(s);
    }
  }

  template <class Visit>
  void for_each_vertex(LineRole role, const Visit& visit) const {
    for_each_segment(role, [&](std::size_t s) {
      for (const std::uint32_t v : lines_.mesh().path(s)) visit(s, v);
    });
  }

  /// An end without a z is on the ground. If that is not known, so is the vertex itself.
  [[nodiscard]] double along(std::size_t segment, std::uint32_t vertex) const {
    const auto end_at = [&](std::uint32_t v) {
      const auto [x, y, z] = lines_.points()[v];
      return Row{x, y, std::isnan(z) ? ground_[v] : z};
    };
    const auto [a, b] = lines_.segments()[segment];
    const double z = height_along(end_at(a), end_at(b), xy_of(lines_.points()[vertex]));
    return std::isnan(z) ? ground_[vertex] : z;
  }

  /// A file whose heights are all 0 has none, unless the ground under it comes near 0. For a file
  /// that is over no ground, the whole cloud decides.
  void lift_files_at_zero(const Ground& ground) {
    std::vector<const NamedLines*> files;
    std::map<const NamedLines*, std::array<double, 2>> ranges;
    for (std::size_t s = 0; s < lines_.segments().size(); ++s) {
      const auto& [file, line, region] = lines_.origin(s);
      if (!file->is_at_zero || !line->has_z) continue;
      if (files.empty() || files.back() != file) files.push_back(file);
      auto& range =
          ranges.try_emplace(file, std::array{unknown_height, unknown_height}).first->second;
      for (const std::uint32_t v : lines_.mesh().path(s))
        range = {std::fmin(range[0], ground_[v]), std::fmax(range[1], ground_[v])};
    }
    for (const NamedLines* file : files) {
      const bool is_over_ground = !std::isnan(ranges[file][0]);
      const auto [low, high] = is_over_ground ? ranges[file] : ground.range;
      if (low > highest_coast || high < -highest_coast)
        settled_.lifted.push_back({file, {low, high}, is_over_ground});
    }
  }

  /// For each vertex, one that stands for all the water that it is joined to.
  [[nodiscard]] std::vector<std::uint32_t> water_bodies() const {
    std::vector<std::uint32_t> body(ground_.size());
    std::iota(body.begin(), body.end(), 0);
    const auto root = [&](std::uint32_t v) {
      while (body[v] != v) v = body[v] = body[body[v]];
      return v;
    };
    const auto triangles = lines_.mesh().triangles();
    for (std::size_t t = 0; t < triangles.size(); ++t) {
      if (!lines_.is_covered(t)) continue;
      const std::uint32_t first = root(triangles[t][0]);
      for (const std::uint32_t v : triangles[t]) body[root(v)] = first;
    }
    for (std::uint32_t v = 0; v < body.size(); ++v) body[v] = root(v);
    return body;
  }

  /// Lakes that overlap or touch are one, and lie at the lowest ground on their joint shore.
  void find_levels() {
    const std::vector<std::uint32_t> body = water_bodies();
    std::vector<double> lowest(body.size(), unknown_height);
    for_each_segment(LineRole::draped_shore, [&](std::size_t s) {
      for_each_piece(lines_.mesh(), s, [&](Segment piece) {
        if (lines_.covered_sides(piece) != 1) return;
        for (const std::uint32_t v : piece)
          lowest[body[v]] = std::fmin(lowest[body[v]], ground_[v]);
        const bool leaves_hull = std::isnan(ground_[piece[0]]) != std::isnan(ground_[piece[1]]);
        if (leaves_hull && settled_.cut_lake.file == nullptr)
          settled_.cut_lake = {lines_.origin(s).file, lines_.origin(s).line->feature};
      });
    });
    for (std::size_t v = 0; v < body.size(); ++v) levels_[v] = lowest[body[v]];
  }

  /// Unknown if that piece of the segment is not wanted. `wet` is the number of its sides that are.
  [[nodiscard]] double height_for(std::size_t segment, LineRole role, int wet,
                                  std::uint32_t vertex) const {
    const bool has_ground = !std::isnan(ground_[vertex]);
    if (is_cut_ && !has_ground) return unknown_height;
    switch (role) {
      case LineRole::shore:
        return along(segment, vertex);
      case LineRole::draped_shore:
        return wet == 1 && has_ground ? levels_[vertex] : unknown_height;
      case LineRole::rim:  // where a lake reaches beyond the hull, this is the edge of its water
        return wet > 0 ? levels_[vertex] : unknown_height;
      case LineRole::breakline:
        return wet == 0 ? along(segment, vertex) : unknown_height;
      default:
        return wet == 0 ? ground_[vertex] : unknown_height;
    }
  }

  [[nodiscard]] FeatureOf giver_of(std::size_t segment, LineRole role) const {
    if (role != LineRole::shore && role != LineRole::breakline) return {};
    return {lines_.origin(segment).file, lines_.origin(segment).line->feature};
  }

  void offer(std::size_t segment, LineRole role, Segment piece) {
    const int wet = lines_.covered_sides(piece);
    const std::array heights = {height_for(segment, role, wet, piece[0]),
                                height_for(segment, role, wet, piece[1])};
    if (std::isnan(heights[0]) || std::isnan(heights[1])) return;
    for (std::size_t end = 0; end < 2; ++end) {
      const std::uint32_t v = piece[end];
      if (numbers_[v] == none) {
        numbers_[v] = static_cast<std::uint32_t>(settled_.vertices.size());
        settled_.vertices.push_back({lines_.points()[v][0], lines_.points()[v][1], heights[end]});
        settled_.givers.push_back(giver_of(segment, role));
        givers_[v] = static_cast<std::uint32_t>(segment);
      } else if (role != LineRole::draped_breakline && role != LineRole::rim) {
        dispute(segment, v, heights[end]);
      }
    }
    settled_.pieces.push_back(undirected({numbers_[piece[0]], numbers_[piece[1]]}));
    const auto [from, to] = lines_.segments()[segment];
    settled_.origins.push_back({xy_of(lines_.points()[from]), xy_of(lines_.points()[to])});
    settled_.is_draped.push_back(role == LineRole::draped_breakline);
  }

  /// Where lines overlap, the first stands for all. Each would be cut at every point along it.
  void drop_repeated_pieces() {
    auto& pieces = settled_.pieces;
    std::vector<Segment> distinct = pieces;
    sort_unique(distinct);
    if (distinct.size() == pieces.size()) return;
    std::vector<bool> is_seen(distinct.size());
    std::size_t kept = 0;
    for (std::size_t p = 0; p < pieces.size(); ++p) {
      const auto index = std::ranges::lower_bound(distinct, pieces[p]) - distinct.begin();
      if (is_seen[index]) continue;
      is_seen[index] = true;
      pieces[kept] = pieces[p];
      settled_.origins[kept] = settled_.origins[p];
      settled_.is_draped[kept++] = settled_.is_draped[p];
    }
    pieces.resize(kept);
    settled_.origins.resize(kept);
    settled_.is_draped.resize(kept);
  }

  /// Each vertex counts once, and the first is told.
  void dispute(std::size_t segment, std::uint32_t vertex, double height) {
    // Two lines in one sloping plane differ by rounding, which map coordinates magnify.
    constexpr double negligible = 1e-6;
    const auto [x, y, held] = settled_.vertices[numbers_[vertex]];
    if (givers_[vertex] == none ||
        std::abs(height - held) <= negligible * std::max(std::abs(held), 1.0))
      return;
    const Arrangement::Origin& loser = lines_.origin(segment);
    const Arrangement::Origin& winner = lines_.origin(std::exchange(givers_[vertex], none));
    if (disputes_++ > 0) return;
    settled_.warnings.push_back(
        {loser.file->name,
         fmt::format("at ({:.10g}, {:.10g}), {} at a height of {:.10g} crosses or meets {} at "
                     "{:.10g}, which wins",
                     x, y, loser.text(loser.file), height, winner.text(loser.file), held)});
  }

  const Arrangement& lines_;
  const NamedLines* rim_;
  /// These are for each point of the arrangement.
  std::vector<double> ground_;
  std::vector<double> levels_;
  std::vector<std::uint32_t> givers_;
  std::vector<std::uint32_t> numbers_;
  std::size_t disputes_ = 0;
  bool is_cut_ = false;
  SettledLines settled_;
};

}  // namespace

SettledLines settle(const Arrangement& lines, const NamedLines* rim, const Ground* ground,
                    const Context& context) {
  Settler settler(lines, rim);
  if (ground != nullptr) settler.drape(*ground, context.stages.quiet());
  if (context.recipe.cut_lines) settler.cut_at_hull(context.stages.quiet());
  return std::move(settler).settle();
}

}  // namespace naw::io
