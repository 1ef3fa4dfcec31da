// The steps from the kept points to each product.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include <naw/pipeline.hpp>

#include "io/formats.hpp"
#include "pipeline/kept_points.hpp"
#include "pipeline/stages.hpp"

namespace naw::io {

/// What the steps of one product share. It lasts until the product is written.
struct Worksheet {
  const Recipe& recipe;
  const Format& format;
  Stages& stages;
  /// What messages call the input.
  std::string input_name{};
  Description input{};
  KeptPoints kept{};
  Report report{};
};

/// A product that is ready to be written.
using Draft = std::function<void(Output& out)>;

struct ProductKind {
  Product product;
  std::string_view name;
  Content content;
  /// Those between reading and writing. A name may be empty.
  std::array<Stages::Plan, 2> stages;
  /// Goes through those stages, and fills in the report.
  Draft (*derive)(Worksheet& sheet);
};

std::span<const ProductKind> product_kinds();
/// These fail if there is none.
const ProductKind& kind_of(Product product);
Product product_named(std::string_view name);

}  // namespace naw::io
