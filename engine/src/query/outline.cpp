// A walk along the rim that keeps to one side's triangles passes through each point where rings
// touch more than once. Cutting it there leaves simple rings.
#include <algorithm>
#include <utility>

#include "predicates/predicates.hpp"
#include "query/common.hpp"

namespace naw {
namespace {

class OutlineTracer {
 public:
  OutlineTracer(detail::Control& control, const Submesh& mesh, Points2 points)
      : control_(control),
        triangles_(mesh.triangles()),
        neighbors_(mesh.neighbors()),
        points_(points),
        reached_(triangles_.size()),
        traced_(3 * triangles_.size()),
        on_path_(points.size()) {}

  std::vector<Outline> trace_all() && {
    for (std::uint32_t t = 0; t < triangles_.size(); ++t) {
      if (!reached_[t]) trace_part(t);
    }
    return std::move(outlines_);
  }

 private:
  void trace_part(std::uint32_t first) {
    outlines_.emplace_back();
    reached_[first] = true;
    for (std::vector pending = {first}; !pending.empty();) {
      const std::uint32_t t = pending.back();
      pending.pop_back();
      if (++visited_ % detail::Job::chunk == 0) control_.advance(detail::Job::chunk);
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t other = neighbors_[t][k];
        if (other == none) {
          if (!traced_[3 * std::size_t{t} + k]) trace_rim(t, k);
        } else if (!reached_[other]) {
          reached_[other] = true;
          pending.push_back(other);
        }
      }
    }
    std::ranges::sort(outlines_.back().holes);
  }

  void trace_rim(std::size_t t, std::size_t k) {
    std::vector path = {triangles_[t][(k + 1) % 3]};
    on_path_[path[0]] = true;
    while (!traced_[3 * t + k]) {
      traced_[3 * t + k] = true;
      const std::uint32_t row = triangles_[t][(k + 2) % 3];
      if (on_path_[row]) {
        close_ring(path, row);
      } else {
        path.push_back(row);
      }
      on_path_[row] = true;
      for (k = (k + 1) % 3; neighbors_[t][k] != none;
           k = (detail::corner_of(triangles_[t], row) + 2) % 3) {
        t = neighbors_[t][k];
      }
    }
    on_path_[path[0]] = false;
  }

  /// Takes the loop from `row` back to itself off the path.
  void close_ring(std::vector<std::uint32_t>& path, std::uint32_t row) {
    const auto after = std::find(path.rbegin(), path.rend(), row).base();
    std::vector ring(after - 1, path.end());
    path.erase(after, path.end());
    for (const std::uint32_t passed : ring) on_path_[passed] = false;

    const auto less = [&](auto a, auto b) { return detail::precedes(points_[a], points_[b]); };
    std::ranges::rotate(ring, std::ranges::min_element(ring, less));
    if (detail::orient(points_[ring.back()], points_[ring[0]], points_[ring[1]]) > 0) {
      outlines_.back().shell = std::move(ring);
    } else {
      outlines_.back().holes.push_back(std::move(ring));
    }
  }

  detail::Control& control_;
  std::size_t visited_ = 0;
  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  Points2 points_;
  std::vector<bool> reached_;
  std::vector<bool> traced_;
  std::vector<bool> on_path_;
  std::vector<Outline> outlines_;
};

}  // namespace

std::vector<Outline> outlines(const Submesh& mesh, Points2 points, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  return detail::run_query(options, 0, mesh.triangles().size(), [&](const detail::Job& job) {
    return OutlineTracer(job.control(), mesh, points).trace_all();
  });
}

}  // namespace naw
