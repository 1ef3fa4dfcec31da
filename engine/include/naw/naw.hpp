// Everything in the core library, naw::naw.
#pragma once

#include <string_view>

#include <naw/batch.hpp>
#include <naw/constrained.hpp>
#include <naw/engine.hpp>
#include <naw/error.hpp>
#include <naw/hull.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/query.hpp>
#include <naw/simplify.hpp>
#include <naw/stats.hpp>
#include <naw/triangulation.hpp>
#include <naw/verify.hpp>

namespace naw {

/// The library's release, as "major.minor.patch".
[[nodiscard]] NAW_API std::string_view version() noexcept;

}  // namespace naw
