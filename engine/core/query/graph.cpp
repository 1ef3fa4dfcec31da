#include <algorithm>
#include <atomic>
#include <numeric>

#include "query/common.hpp"

namespace naw {
namespace {

/// Calls visit(a, b) once for each direction of each edge, from many threads.
template <class Visit>
void for_each_directed_edge(const detail::Job& job, const Submesh& mesh, const Visit& visit) {
  const auto triangles = mesh.triangles();
  job.advance_over(triangles.size(), [&, neighbors = mesh.neighbors()](std::size_t t) {
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t a = triangles[t][(k + 1) % 3];
      const std::uint32_t b = triangles[t][(k + 2) % 3];
      visit(a, b);
      if (neighbors[t][k] == none) visit(b, a);
    }
  });
  const auto chain = mesh.whole().boundary();
  for (std::size_t i = 1; mesh.whole().dimension() == 1 && i < chain.size(); ++i) {
    visit(chain[i - 1], chain[i]);
    visit(chain[i], chain[i - 1]);
  }
}

RowLists<std::uint32_t> list_neighbors(const detail::Job& job, const Submesh& mesh) {
  const std::size_t rows = mesh.whole().representatives().size();
  RowLists<std::uint32_t> lists{std::vector<std::size_t>(rows + 1), {}};
  auto& starts = lists.starts;
  auto& items = lists.items;
  for_each_directed_edge(
      job, mesh, [&](std::uint32_t a, std::uint32_t /*b*/) { ++std::atomic_ref(starts[a]); });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  items.resize(starts.back());
  for_each_directed_edge(job, mesh, [&](std::uint32_t a, std::uint32_t b) {
    items[--std::atomic_ref(starts[a])] = b;
  });
  job.advance_over(rows, [&](std::size_t row) {
    std::sort(items.data() + starts[row], items.data() + starts[row + 1]);
  });
  return lists;
}

/// Returns finish(job, each row's neighbours).
template <class Finish>
auto from_neighbors(const Submesh& mesh, const Options& options, const Finish& finish) {
  const std::size_t rows = mesh.whole().representatives().size();
  return detail::run_query(
      options, rows, 2 * mesh.triangles().size() + rows,
      [&](const detail::Job& job) { return finish(job, list_neighbors(job, mesh)); });
}

}  // namespace

RowLists<std::uint32_t> vertex_neighbors(const Submesh& mesh, const Options& options) {
  return from_neighbors(mesh, options,
                        [](const detail::Job& /*job*/, auto lists) { return lists; });
}

std::vector<std::array<std::uint32_t, 2>> edges(const Submesh& mesh, const Options& options) {
  return from_neighbors(mesh, options, [](const detail::Job& job, const auto& lists) {
    std::vector<std::array<std::uint32_t, 2>> result;
    result.reserve(lists.items.size() / 2);
    job.serial().for_indices(lists.starts.size() - 1, [&](std::size_t row) {
      for (const std::uint32_t other : lists[row]) {
        if (row < other) result.push_back({static_cast<std::uint32_t>(row), other});
      }
    });
    return result;
  });
}

}  // namespace naw
