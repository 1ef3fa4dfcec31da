// The steps from a recipe to a written file.
#pragma once

#include <optional>

#include <naw/pipeline.hpp>

#include "io/fault.hpp"
#include "io/source.hpp"
#include "pipeline/products.hpp"

namespace naw::io {

/// Finds the mistakes in a recipe that show without any of its files, and returns its format.
const Format& check_recipe(const Recipe& recipe);

/// One product on its way. The steps are apart so that a batch can give each to another thread.
/// They throw naw::Error, with options in the front end's `spelling`.
class Production {
 public:
  /// Checks the recipe and opens the input, for which it may wait as long as a pipe is open.
  Production(Recipe recipe, const Options& call, Spelling spelling);

  /// Reads, and derives the product.
  void compute();
  Report write();

 private:
  void read();

  Recipe recipe_;
  Spelling spelling_;
  Stages stages_;
  std::optional<Worksheet> sheet_;
  std::optional<Source> source_;
  Draft draft_;
  Warnings warnings_;
};

/// All the steps at once.
Report make(const Recipe& recipe, const Options& call, const Spelling& spelling);

}  // namespace naw::io
