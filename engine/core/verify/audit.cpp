#include "verify/audit.hpp"

namespace naw::detail {

EdgeIndex::EdgeIndex(const Job& job, std::span<const Triangle> triangles,
                     std::span<const std::uint32_t> representatives)
    : triangles_(triangles),
      copy_used_(representatives.size(), none),
      starts_(representatives.size() + 2) {
  const std::size_t rows = representatives.size();
  require(triangles.size() <= max_points * 2, triangles.size(), " triangles are too many");
  for (std::size_t e = 0; e < size(); ++e) {
    const std::uint32_t row = tail(e);
    require(row < rows, "triangle ", e / 3, " uses row ", row, ", but there are ", rows, " rows");
    require(representatives[row] != none, "triangle ", e / 3, " uses the non-finite row ", row);
    std::uint32_t& copy = copy_used_[representatives[row]];
    require(copy == none || copy == row, "rows ", copy, " and ", row,
            " are the same point, and both are used");
    copy = row;
    ++starts_[row + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  by_tail_.resize(size());
  for (std::uint32_t e = 0; e < size(); ++e) by_tail_[starts_[tail(e) + 1]++] = e;

  check_each(job, rows, [&](std::size_t row) {
    const std::span edges(by_tail_.data() + starts_[row], by_tail_.data() + starts_[row + 1]);
    std::sort(edges.begin(), edges.end(), [&](auto a, auto b) { return head(a) < head(b); });
    for (std::size_t i = 1; i < edges.size(); ++i) {
      require(head(edges[i - 1]) != head(edges[i]), "triangles ", edges[i - 1] / 3, " and ",
              edges[i] / 3, " are on the same side of the edge from row ", row, " to row ",
              head(edges[i]));
    }
  });

  twins_.resize(size());
  check_each(job, size(), [&](std::size_t e) {
    const auto edges = leaving(head(e));
    const auto found = std::partition_point(edges.begin(), edges.end(),
                                            [&](auto other) { return head(other) < tail(e); });
    twins_[e] = found != edges.end() && head(*found) == tail(e) ? *found : none;
  });
}

void EdgeIndex::check_neighbors(const Job& job, std::span<const Triangle> neighbors) const {
  require(neighbors.size() == triangles_.size(), "there is not one row of neighbours a triangle");
  check_each(job, size(), [&](std::size_t e) {
    require(neighbors[e / 3][e % 3] == (twin(e) == none ? none : twin(e) / 3), "neighbour ", e % 3,
            " of triangle ", e / 3, " is wrong");
  });
}

}  // namespace naw::detail
