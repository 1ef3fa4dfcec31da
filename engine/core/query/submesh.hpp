#pragma once

#include <cstdint>
#include <span>

#include <naw/query.hpp>

#include "runtime/job.hpp"

namespace naw::detail {

/// The triangles whose `keep` is not 0. It counts each as progress.
Submesh submesh_of(const Job& job, const Triangulation& mesh, std::span<const std::uint8_t> keep);

}  // namespace naw::detail
