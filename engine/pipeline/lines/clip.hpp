// The polygons whose inside is kept.
#pragma once

#include <span>
#include <vector>

#include "pipeline/lines/arrangement.hpp"
#include "query/frame.hpp"

namespace naw::io {

class Clip {
 public:
  /// Of the union of the files' regions. The files must outlive it.
  Clip(std::span<const NamedLines> files, const Context& context);

  /// The edge of the union, as closed rings of pieces between corners.
  [[nodiscard]] const std::vector<Row>& corners() const { return corners_; }
  [[nodiscard]] const std::vector<Segment>& pieces() const { return pieces_; }
  [[nodiscard]] std::size_t crossing_count() const { return polygons_.mesh().crossing_count(); }

  /// Around the polygons.
  [[nodiscard]] Rectangle box() const;
  /// The part of `bounds` that is within the polygons' box.
  [[nodiscard]] Bounds narrowed(const Bounds& bounds) const;
  /// Clears the cells whose centres are outside.
  void mask(const detail::GridFrame& frame, std::span<double> cells, const Options& call) const;
  /// The triangles that the edge meets, if only at a corner. `holders` are those at its corners.
  [[nodiscard]] std::vector<std::uint32_t> touched(const Triangulation& mesh, Points2 points,
                                                   std::span<const std::uint32_t> holders,
                                                   const Options& call) const;

 private:
  Arrangement polygons_;
  std::vector<Row> corners_;
  std::vector<Segment> pieces_;
};

}  // namespace naw::io
