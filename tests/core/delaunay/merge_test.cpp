#include "delaunay/merge.hpp"

#include <gtest/gtest.h>

#include "delaunay/sweep.hpp"
#include "order/tiling.hpp"
#include "shapes.hpp"
#include "support/tuned.hpp"

namespace naw::detail {
namespace {

/// The facets of some strips, swept and then merged in pairs, and pairs of pairs.
std::vector<Triangle> merged_strips(const Job& job, const Tiling<2>& tiling, std::size_t strips,
                                    bool abreast) {
  const std::size_t slots = 2 * tiling.distinct;
  std::vector<Triangle> facets(2 * slots);
  const PlaneMesh mesh({facets.data(), facets.data() + slots}, tiling.storage.sites().points);
  std::vector<Link> row;
  for (const Tile<2>& tile : std::span(tiling.tiles).first(strips)) {
    sweep(job, mesh, {&tile, 1}, tile.size);
    row.push_back({swept_piece(tile, tile.size), tile.seam});
  }
  if (abreast) {
    merge_row(job.isa(), mesh, row);
    return facets;
  }
  for (std::size_t width = 1; width < strips; width *= 2) {
    for (std::size_t i = 0; i + width < strips; i += 2 * width) {
      const Link& next = row[i + width];
      row[i].piece = merge(job.isa(), mesh, row[i].piece, next.piece, next.seam.axis);
    }
  }
  return facets;
}

TEST(PlaneMerge, SeamsAbreastFillTheSameSlotsAsOneAtATime) {
  test::SerialJob serial;
  for (const Isa isa : test::every_isa()) {
    serial.resources.isa = isa;
    for (const char* shape : {"uniform", "grid", "gaussian", "circle"}) {
      // The smallest sets have strips of a lone point.
      for (const std::size_t count : {40, 300, 2000}) {
        SCOPED_TRACE(std::string(shape) + " " + std::to_string(count));
        test::Rows2 rows;
        for (const auto& [x, y, z] : shapes::find(shape).generate(count, 2)) rows.push_back({x, y});
        const TileShape narrow{.strip_width = count < 100 ? 0.3 : 1.5, .most_bucket_mates = count};
        const auto tiling = make_tiling<2>(serial.job, {rows}, narrow, false, nullptr);
        const std::size_t strips = std::min(tiling.tiles.size(), most_tiles_abreast);
        ASSERT_GE(strips, 6U);
        EXPECT_TRUE(merged_strips(serial.job, tiling, strips, true) ==
                    merged_strips(serial.job, tiling, strips, false));
      }
    }
  }
}

}  // namespace
}  // namespace naw::detail
