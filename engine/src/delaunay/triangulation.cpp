#include <naw/triangulation.hpp>

#include <algorithm>
#include <utility>

#include "delaunay/result.hpp"
#include "delaunay/triangulate.hpp"

namespace naw {
namespace {

const detail::TriangulationData& or_empty(const detail::TriangulationData* data) {
  static const detail::TriangulationData empty;
  return data ? *data : empty;
}

}  // namespace

Triangulation::Triangulation(std::shared_ptr<const detail::TriangulationData> data) noexcept
    : data_(std::move(data)) {}

std::span<const Triangle> Triangulation::triangles() const noexcept {
  const auto& data = or_empty(data_.get());
  return {data.corners(), data.triangle_count};
}

std::span<const Triangle> Triangulation::neighbors() const noexcept {
  const auto& data = or_empty(data_.get());
  return {data.twins(), data.triangle_count};
}

std::span<const std::uint32_t> Triangulation::boundary() const noexcept {
  return or_empty(data_.get()).boundary.span();
}

std::span<const std::uint32_t> Triangulation::representatives() const noexcept {
  return or_empty(data_.get()).representatives.span();
}

std::size_t Triangulation::vertex_count() const noexcept {
  return or_empty(data_.get()).vertex_count;
}

std::size_t Triangulation::skipped_count() const noexcept {
  return or_empty(data_.get()).skipped_count;
}

int Triangulation::dimension() const noexcept {
  return triangles().empty() ? static_cast<int>(std::min<std::size_t>(vertex_count(), 2)) - 1 : 2;
}

Triangulation delaunay(Points2 points, const Options& options) {
  return detail::triangulate({}, points, options);
}

}  // namespace naw
