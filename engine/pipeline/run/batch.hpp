#pragma once

#include <functional>
#include <span>

#include <naw/engine.hpp>

#include "pipeline/recipe/paths.hpp"
#include "pipeline/run/production.hpp"

namespace naw::io {

/// Calling write() writes the file's product and returns its report, or throws its naw::Error.
using Deliver = std::function<void(const BatchFile& file, const std::function<Report()>& write)>;

/// Makes the recipe's product of each file. Several are read and computed at once, as far as the
/// recipe's one memory limit has room for them, and its lines are settled once for all. They are
/// delivered in order, on this thread. Returns the warnings that are about no one file.
Warnings make_batch(const Recipe& recipe, std::span<const BatchFile> files, const Engine& engine,
                    const std::stop_token& stop, const Spelling& spelling, const Deliver& deliver);

}  // namespace naw::io
