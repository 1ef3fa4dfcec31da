// The steps from the kept points to each product.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include <naw/pipeline.hpp>

#include "formats/formats.hpp"
#include "pipeline/cloud/inputs.hpp"
#include "pipeline/cloud/kept_points.hpp"
#include "pipeline/lines/clip.hpp"
#include "pipeline/lines/linework.hpp"
#include "pipeline/run/stages.hpp"

namespace naw::io {

/// What the steps of one product share. It lasts until the product is written.
struct Worksheet {
  const Recipe& recipe;
  const Format& format;
  Stages& stages;
  const Inputs& inputs;
  const LineFiles& lines;
  const MemoryBudget& budget;
  Description input{};
  KeptPoints kept{};
  /// A vertex for each row of the input, if the kept points are not all of them.
  std::optional<VertexList> every_row{};
  Report report{};
  /// Beside those of the files.
  Warnings warnings{};
};

/// Fills in what is known once the inputs have been read, and `kept` points were.
void describe_input(Worksheet& sheet, std::uint64_t kept);
/// Adds to the summary if z is wanted, and was taken as 0.
void note_lack_of_z(Worksheet& sheet, bool uses_z);

/// Adds to the summary and the warnings.
void report_lines(Worksheet& sheet, const SettledLines& lines);
/// For a call that takes the running stage from its start to a fraction.
Options engine_call(Worksheet& sheet, double to);

/// False if the output has only indices, and so cannot carry points that are not the input's.
inline bool holds_points(const Recipe& recipe, const Format& format) {
  return recipe.product != Product::delaunay || format.mesh.coordinates != Coordinates::nowhere;
}

/// The raster of a surface with these bounds.
detail::GridFrame raster_frame(const Recipe& recipe, const Format& format, const Bounds& bounds,
                               const std::optional<Clip>& clip);
inline RasterEncoding encoding_of(const Recipe& recipe) { return {recipe.type, recipe.compress}; }

/// A product that is ready to be written.
using Draft = std::function<void(Output& out)>;

struct ProductKind {
  Product product;
  std::string_view name;
  Content content;
  /// Those between reading and writing. A name may be empty.
  std::array<Stages::Plan, 2> stages;
  /// Goes through those stages, and fills in the report. It may throw BeyondMemory.
  Draft (*derive)(Worksheet& sheet);
};

std::span<const ProductKind> product_kinds();
/// These fail if there is none.
const ProductKind& kind_of(Product product);
Product product_named(std::string_view name);

}  // namespace naw::io
