#pragma once

#include <span>
#include <vector>

#include "scipy/sampler.hpp"

namespace naw::detail {

/// As Sampler::sample, with the same places inside, but on Clough-Tocher patches. `derivatives` are
/// laid out as estimate_gradients() gives them.
std::vector<double> sample_cubic(const Sampler& sampler, Points2 places,
                                 std::span<const double> values,
                                 std::span<const double> derivatives,
                                 std::span<const double> outside, const Options& options);

}  // namespace naw::detail
