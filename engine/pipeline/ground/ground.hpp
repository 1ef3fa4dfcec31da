// Heights above the ground. The ground is a cloud of its own, with the recipe's breaklines and
// lakes, and goes through all the usual steps. Each of its parts then measures the product's points
// that are over it. From there on those have their heights for z, and the product is made as usual.
#pragma once

#include "pipeline/products/products.hpp"

namespace naw::io {

/// A recipe with `above_ground` is split into these two. In the first, any `ground` classes choose
/// the points. The second has none, and no breaklines or lakes.
Recipe recipe_of_ground(const Recipe& recipe);
Recipe recipe_above_ground(Recipe recipe);

/// Its parts change the heights of Plan::above. It writes nothing, and its summary is a clause for
/// the product's.
const Maker& ground_maker();

/// Once the ground's parts are finished.
Warnings ground_warnings(const Plan& ground);

}  // namespace naw::io
