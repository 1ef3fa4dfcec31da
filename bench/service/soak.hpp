// One call for each of the library's parallel paths, to repeat while memory is watched.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include <naw/engine.hpp>

namespace naw::bench {

/// Gets a path's name, its points, and a call that takes it.
using SoakVisitor =
    std::function<void(const std::string&, std::size_t, const std::function<void()>&)>;

void visit_parallel_paths(const Engine& engine, std::uint64_t seed, const SoakVisitor& visit);

}  // namespace naw::bench
