#include "pipeline/window/search.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <mutex>
#include <numeric>

#include "pipeline/cloud/depths.hpp"
#include "pipeline/window/threats.hpp"

namespace naw::io {
namespace {

using detail::Point2;

std::array<Rectangle, 4> sides_of(const Rectangle& window) {
  const auto& [low, high] = window;
  return {{{low, {high[0], low[1]}},
           {low, {low[0], high[1]}},
           {{high[0], low[1]}, high},
           {{low[0], high[1]}, high}}};
}

double gap_between(const Rectangle& a, const Rectangle& b) {
  const auto along = [&](detail::Axis k) {
    return std::max({0.0, a.low[k] - b.high[k], b.low[k] - a.high[k]});
  };
  return std::hypot(along(0), along(1));
}

/// The points so far that may matter on a window's border, or are on the hull.
class Border {
 public:
  Border(const Rectangle& window, const Linework* lines, const Context& context)
      : window_(window),
        sides_(sides_of(window)),
        lines_(lines),
        context_(context),
        room_(std::clamp<std::size_t>(context.memory.part_points() / 2, 1 << 15, 1 << 20)) {}

  /// From any thread.
  void add(std::span<const Row> rows) {
    const std::scoped_lock lock(mutex_);
    for (const Row& row : rows) {
      if (!is_skipped(row)) fresh_.push_back(xy_of(row));
      if (fresh_.size() == room_) sift_fresh();
    }
  }

  /// Keeps the fresh points that are on land and not deep. That works best for one file at a time.
  void sift_fresh() {
    if (!is_full()) keep_shallow();
    fresh_.clear();
    if (!is_full() && points_.size() > room_) triangulate();
  }

  /// Lets go of the points that do not matter, and finds what others would change.
  void triangulate() {
    std::vector<Point2> all = points_;
    std::optional<ConstrainedTriangulation> forced;
    if (lines_ != nullptr) forced = with_lines(all);
    const Triangulation mesh = forced ? *forced : delaunay(all, context_.stages.quiet());
    Marks marks(all.size());
    for (const std::uint32_t point : mesh.boundary()) marks[point] = 1;
    mark_corners(marks, mesh.triangles(), context_.stages.quiet(), [&](const Triangle& triangle) {
      const Circle circle(detail::corners_of(triangle, all));
      const auto may_meet = [&](const Rectangle& box) { return circle.may_meet(box); };
      return may_meet(window_) && std::ranges::any_of(sides_, may_meet);
    });
    find_threats(mesh, forced ? forced->constrained_edges() : std::span<const std::uint8_t>(), all,
                 marks);
    const std::size_t given = std::exchange(points_, {}).size();
    for (std::size_t p = 0; p < given; ++p) {
      if (marks[p] != 0) points_.push_back(all[p]);
    }
    is_full_ = is_full_ || points_.size() > room_;
  }

  [[nodiscard]] bool is_full() const { return is_full_; }
  /// These three are as of the last triangulation.
  [[nodiscard]] bool has_surface() const { return has_land_ && has_triangles_; }
  [[nodiscard]] const Threats& threats() const { return threats_; }
  [[nodiscard]] Vicinity vicinity() const {
    return {box_, meets_hull_, threats_.hull_edges.empty(), points_};
  }

 private:
  void keep_shallow() {
    if (lines_ != nullptr && lines_->has_lakes()) {
      const Marks is_flooded = lines_->floods(fresh_, context_.stages.quiet());
      std::size_t dry = 0;
      for (std::size_t p = 0; p < fresh_.size(); dry += 1 - is_flooded[p++])
        fresh_[dry] = fresh_[p];
      fresh_.resize(dry);
    }
    has_land_ = has_land_ || !fresh_.empty();
    Depths depths(Rectangle::around(fresh_.data(), fresh_.size()), fresh_.size(), 0);
    for (const Point2& point : fresh_) depths.add_point(point);
    for (const auto& [from, to] : sides_) depths.add_obstacle(from, to);
    if (lines_ != nullptr) lines_->obstruct(depths);
    depths.settle();
    std::ranges::copy_if(fresh_, std::back_inserter(points_),
                         [&](const Point2& point) { return !depths.is_deep(point); });
  }

  /// Adds the lines' vertices to the points.
  ConstrainedTriangulation with_lines(std::vector<Point2>& points) const {
    const auto first = static_cast<std::uint32_t>(points.size());
    std::vector<Segment> pieces = lines_->settled().pieces;
    for (Segment& piece : pieces) piece = {first + piece[0], first + piece[1]};
    std::ranges::transform(lines_->settled().vertices, std::back_inserter(points), xy_of);
    return constrained_delaunay(points, pieces, context_.stages.quiet());
  }

  /// Goes over the triangles on the border, whose corners are all marked, and over the hull.
  void find_threats(const Triangulation& mesh, std::span<const std::uint8_t> constrained,
                    const std::vector<Point2>& all, const Marks& marks) {
    threats_ = {};
    box_ = window_;
    has_triangles_ = mesh.dimension() == 2;
    if (!has_triangles_) return;
    for (std::uint32_t t = 0; t < mesh.triangles().size(); ++t) {
      const Triangle& triangle = mesh.triangles()[t];
      if ((marks[triangle[0]] & marks[triangle[1]] & marks[triangle[2]]) == 0) continue;
      const std::array corners = detail::corners_of(triangle, all);
      const auto meets = [&](const Rectangle& side) { return triangle_meets(corners, side); };
      if (std::ranges::none_of(sides_, meets)) continue;
      threats_.circles.push_back(visible_circle(t, mesh, all, constrained));
      for (const std::uint32_t p : triangle) {
        if (p < points_.size()) box_ = box_.joined({all[p], all[p]});
      }
    }
    const auto hull = mesh.boundary();
    for (std::size_t i = 0; i < hull.size(); ++i) {
      const DirectedEdge edge = {all[hull[i]], all[hull[(i + 1) % hull.size()]]};
      if (edge.is_reached_by(window_)) threats_.hull_edges.push_back(edge);
    }
    meets_hull_ = !threats_.circles.empty() || meet(window_, {all[hull[0]], all[hull[0]]});
  }

  Rectangle window_;
  std::array<Rectangle, 4> sides_;
  const Linework* lines_;
  const Context& context_;
  /// For each of the two lists of points.
  std::size_t room_;
  std::mutex mutex_;
  std::vector<Point2> fresh_;
  std::vector<Point2> points_;
  bool is_full_ = false;
  bool has_land_ = false;
  bool has_triangles_ = false;
  bool meets_hull_ = false;
  Threats threats_;
  Rectangle box_{};
};

/// Reads the nodes a file at a time. False if the search must be given up.
bool read_into(Border& border, std::vector<std::size_t> nodes, Stock& stock) {
  std::ranges::sort(nodes);
  for (auto first = nodes.begin(); first != nodes.end();) {
    const auto end = std::find_if(first, nodes.end(), [&](std::size_t node) {
      return stock.file_of(node) != stock.file_of(*first);
    });
    stock.read({std::exchange(first, end), end},
               [&](std::span<const Row> rows) { border.add(rows); });
    border.sift_fresh();
    if (stock.untrue_file() || border.is_full()) return false;
  }
  border.triangulate();
  return !border.is_full();
}

/// Those of the nodes that may change the border, in their order.
std::vector<std::size_t> suspects_among(const std::vector<std::size_t>& nodes, const Border& border,
                                        const Stock& stock) {
  if (!border.has_surface()) return nodes;
  std::vector<Rectangle> boxes(nodes.size());
  std::ranges::transform(nodes, boxes.begin(), [&](std::size_t n) { return stock.box_of(n); });
  const Marks is_suspect = border.threats().met_by(boxes);
  std::vector<std::size_t> suspects;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (is_suspect[i] != 0) suspects.push_back(nodes[i]);
  }
  return suspects;
}

}  // namespace

std::optional<Vicinity> search_around(const Rectangle& window, const Linework* lines, Stock& stock,
                                      const Context& context) {
  std::vector<std::size_t> next, unread;
  std::vector<double> gaps(stock.size());
  for (std::size_t node = 0; node < stock.size(); ++node) {
    const Rectangle& box = stock.box_of(node);
    if (is_empty(box)) continue;
    gaps[node] = gap_between(box, window);
    (meet(box, window) ? next : unread).push_back(node);
  }
  std::ranges::sort(unread, {}, [&](std::size_t node) { return std::pair(gaps[node], node); });

  Border border(window, lines, context);
  std::size_t taken = 0;
  do {
    taken += next.size();
    if (!read_into(border, next, stock)) return {};
    next = suspects_among(unread, border, stock);
    // Each round adds a quarter, so that rounds are few, and few nodes are read in vain.
    next.resize(std::min(next.size(), taken / 4 + 1));
    std::ranges::sort(next);
    std::erase_if(unread, [&](std::size_t node) { return std::ranges::binary_search(next, node); });
  } while (!next.empty());
  if (!border.has_surface()) return {};
  return border.vicinity();
}

}  // namespace naw::io
