#include "order/tiling.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <vector>

#include "order/partition.hpp"
#include "order/sort.hpp"
#include "order/validate.hpp"

namespace naw::detail {

template <std::size_t Dim>
class Tiler {
 public:
  Tiler(const Job& job, const TileShape& shape, std::uint32_t* representatives)
      : job_(job), shape_(shape), representatives_(representatives) {}

  /// The levels for the next pass, such that the passes down to blocks are about equally deep.
  [[nodiscard]] unsigned levels_for(std::size_t size) const {
    if (fits_a_block(size)) return 0;
    const auto levels = static_cast<unsigned>(std::bit_width((size - 1) / shape_.block_points));
    // Cells of twice the size still fit a block, so the last level gets no pass of its own.
    constexpr unsigned most = CutTree<Dim>::most_levels;
    const unsigned passes = (std::max(levels, 2U) - 2) / most + 1;
    return std::min((levels - 1) / passes + 1, most);
  }

  /// The tiles of `sites`, which `tree` has scattered to `offsets`.
  [[nodiscard]] Tiles<Dim> tile_cells(const Sites<Dim>& sites, const CutTree<Dim>& tree,
                                      const std::vector<std::uint32_t>& offsets,
                                      bool distinct) const {
    if (tree.levels() == 0) return tile(sites.slice(0, offsets[1]), distinct);
    std::vector<Tiles<Dim>> parts(tree.cells());
    job_.for_each(tree.cells(), [&](std::size_t c) {
      const Sites<Dim> cell = sites.slice(offsets[c], offsets[c + 1]);
      // No cut parts equal points, so where cuts achieve little it is time to drop the copies.
      const auto less = [](const Point<Dim>& a, const Point<Dim>& b) { return precedes(a, b); };
      const bool stuck = !distinct && cell.size > sites.size / 8 * 7;
      parts[c] = tile(stuck ? sort_distinct(job_, cell, +less, representatives_) : cell,
                      distinct || stuck);
    });

    // Each part is put in place by a task of its own: at 10^7 points there are megabytes of tiles.
    std::vector<std::size_t> starts(parts.size() + 1);
    std::vector<Seam> seams(parts.size());
    std::size_t previous = 0;
    for (std::size_t c = 0; c < parts.size(); ++c) {
      starts[c + 1] = starts[c] + parts[c].size();
      if (parts[c].empty()) continue;
      if (starts[c] != 0)
        seams[c] = {tree.axis_between(previous, c), tree.level_between(previous, c)};
      previous = c;
    }
    Tiles<Dim> tiles(starts.back());
    job_.for_each(parts.size(), [&](std::size_t c) {
      for (std::size_t i = 0; i < parts[c].size(); ++i) {
        Tile<Dim>& tile = tiles[starts[c] + i] = parts[c][i];
        tile.begin += offsets[c];
        tile.seam = i == 0 ? seams[c] : Seam{tile.seam.axis, tile.seam.depth + tree.levels()};
      }
    });
    return tiles;
  }

 private:
  [[nodiscard]] bool fits_a_block(std::size_t size) const {
    return size <= std::min(shape_.largest_block, most_block_points);
  }

  [[nodiscard]] unsigned levels_for_bunched(std::size_t size) const {
    const auto levels = static_cast<unsigned>(std::bit_width(size / shape_.bunched_points));
    return std::clamp(levels, 2U, CutTree<Dim>::most_levels);
  }

  [[nodiscard]] Tiles<Dim> tile(const Sites<Dim>& sites, bool distinct) const {
    Tiles<Dim> tiles;
    if (sites.size == 0) return tiles;
    if (fits_a_block(sites.size) &&
        sort_into_strips(job_, sites, shape_, representatives_, tiles)) {
      job_.control().advance(sites.size);
      return tiles;
    }
    const unsigned levels = fits_a_block(sites.size) ? levels_for_bunched(sites.size)
                                                     : std::max(2U, levels_for(sites.size));
    const CutTree<Dim> tree(job_, sites.source().points, levels);
    const auto offsets = tree.scatter(job_, SiteBuffer<Dim>(job_, sites).sites().source(), sites);
    return tile_cells(sites, tree, offsets, distinct);
  }

  const Job& job_;
  const TileShape& shape_;
  std::uint32_t* representatives_;
};

namespace {

/// Scatters the finite points by `tree`, and has `arrange(sites, offsets)` make tiles of them.
template <std::size_t Dim, class Arrange>
Tiling<Dim> gather(const Job& job, const Source<Dim>& source, const CutTree<Dim>& tree,
                   bool skip_invalid, std::uint32_t* representatives, const Arrange& arrange) {
  const std::size_t size = source.points.size();
  Tiling<Dim> tiling{SiteBuffer<Dim>(job, 1 + size)};
  tiling.storage.sites().points[0].fill(std::numeric_limits<double>::quiet_NaN());
  tiling.storage.sites().rows[0] = none;
  const Sites<Dim> sites = tiling.storage.sites().slice(1, 1 + size);
  job.touch(std::span(sites.points, size));
  job.touch(std::span(sites.rows, size));
  const auto offsets = tree.scatter(job, source, sites);

  const Sites<Dim> invalid = sites.slice(offsets[tree.cells()], size);
  if (invalid.size != 0 && !skip_invalid) throw_non_finite(invalid.rows[0]);
  for (std::size_t i = 0; representatives && i < invalid.size; ++i) {
    representatives[invalid.rows[i]] = none;
  }
  tiling.skipped = invalid.size;
  if (invalid.size == size) return tiling;

  tiling.tiles = arrange(sites.slice(0, size - invalid.size), offsets);
  for (Tile<Dim>& tile : tiling.tiles) tile.begin += 1;
  tiling.rank_tiles();
  return tiling;
}

}  // namespace

template <std::size_t Dim>
Tiling<Dim> make_tiling(const Job& job, const Source<Dim>& source, const TileShape& shape,
                        bool skip_invalid, std::uint32_t* representatives) {
  const Tiler<Dim> tiler(job, shape, representatives);
  const CutTree<Dim> tree(job, source.points, tiler.levels_for(source.points.size()));
  return gather(job, source, tree, skip_invalid, representatives,
                [&](const Sites<Dim>& sites, const std::vector<std::uint32_t>& offsets) {
                  return tiler.tile_cells(sites, tree, offsets, false);
                });
}

template <std::size_t Dim>
Tiling<Dim> make_one_tile(const Job& job, const Source<Dim>& source, PointOrder<Dim> less,
                          bool skip_invalid, std::uint32_t* representatives) {
  return gather(job, source, CutTree<Dim>(job, source.points, 0), skip_invalid, representatives,
                [&](const Sites<Dim>& sites, const auto& /*offsets*/) {
                  const std::size_t size = sort_distinct(job, sites, less, representatives).size;
                  return Tiles<Dim>{{0, static_cast<std::uint32_t>(size), 0, Dim - 1, Seam{},
                                     Box<Dim>::around(sites.points, size)}};
                });
}

template Tiling<2> make_tiling(const Job&, const Source<2>&, const TileShape&, bool,
                               std::uint32_t*);
template Tiling<3> make_tiling(const Job&, const Source<3>&, const TileShape&, bool,
                               std::uint32_t*);
template Tiling<2> make_one_tile(const Job&, const Source<2>&, PointOrder<2>, bool, std::uint32_t*);
template Tiling<3> make_one_tile(const Job&, const Source<3>&, PointOrder<3>, bool, std::uint32_t*);

}  // namespace naw::detail
