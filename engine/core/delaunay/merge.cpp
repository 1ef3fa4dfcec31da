// A merge is a chain of coin tosses, each of which waits for the one before. So seams are zipped
// abreast, a move each in every round, and the processor overlaps their tests.
#include "delaunay/merge.hpp"

#include <array>
#include <cstddef>
#include <limits>

#include "delaunay/sweep.hpp"
#include "delaunay/zipper.hpp"

namespace naw::detail {
namespace {

/// Fewer zippers than this do better one at a time, on guessed branches.
constexpr std::size_t least_abreast = 3;
/// Ties come in crowds, as on a grid. So a zipper that is unsure takes several plain steps.
constexpr std::size_t steps_when_unsure = 16;

constexpr std::size_t steps_to_the_end = std::numeric_limits<std::size_t>::max();

/// Takes up to `steps` plain steps, and returns whether the gap is still open.
bool zip_alone(Isa isa, PlaneMesh mesh, Zipper& zipper, std::size_t steps) {
  return run_with(isa, [=, &zipper] {
    Zipper in_registers = zipper;
    for (std::size_t step = 0; step < steps; ++step) {
      if (!in_registers.step(mesh)) return false;
    }
    zipper = in_registers;
    return true;
  });
}

void zip_abreast(Isa isa, PlaneMesh mesh, std::span<Zipper> open) {
  while (open.size() >= least_abreast) {
    Zipper* const unsure = run_with(isa, [mesh, open] {
      for (;;) {
        for (Zipper& zipper : open) zipper.look(mesh);
        for (Zipper& zipper : open) {
          if (!zipper.move(mesh)) return &zipper;
        }
      }
    });
    if (zip_alone(isa, mesh, *unsure, steps_when_unsure)) continue;
    *unsure = open.back();
    open = open.first(open.size() - 1);
  }
  for (Zipper& zipper : open) zip_alone(isa, mesh, zipper, steps_to_the_end);
}

/// Whether the pieces on both sides of seam i are whole: no seam next to it is deeper.
bool is_ripe(std::span<const Link> row, std::size_t i) {
  const unsigned depth = row[i].seam.depth;
  return (i == 1 || row[i - 1].seam.depth <= depth) &&
         (i + 1 == row.size() || row[i + 1].seam.depth <= depth);
}

}  // namespace

Piece merge(Isa isa, PlaneMesh mesh, const Piece& left, const Piece& right, Axis axis) {
  Zipper zipper(mesh, left, right, axis);
  zip_alone(isa, mesh, zipper, steps_to_the_end);
  return joined(left, right);
}

Piece merge_row(Isa isa, PlaneMesh mesh, std::span<Link> row) {
  while (row.size() > 1) {
    std::array<Zipper, most_tiles_abreast / 2> zippers;
    std::size_t gaps = 0;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t place = i - gaps;
      Link link = row[i];
      if (i + 1 < row.size() && is_ripe(row, i + 1)) {
        const Link& next = row[++i];
        zippers[gaps++] = Zipper(mesh, link.piece, next.piece, next.seam.axis);
        link.piece = joined(link.piece, next.piece);
      }
      row[place] = link;
    }
    zip_abreast(isa, mesh, std::span(zippers).first(gaps));
    row = row.first(row.size() - gaps);
  }
  return row[0].piece;
}

}  // namespace naw::detail
