// What outputs are called, and that none of them is an input. These change nothing on disk, and
// throw Faults.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include <naw/pipeline.hpp>

#include "formats/fault.hpp"

namespace naw::io {

/// Fails if both lead to one regular file, by any link or redirection. Either may be "-".
void refuse_overwriting(const std::filesystem::path& input, const std::filesystem::path& output);

struct BatchFile {
  std::filesystem::path input;
  std::filesystem::path output;
  /// The name or text of the coordinate system that its list gives it, if any.
  std::string system{};
};

struct BatchPlan {
  std::vector<BatchFile> files;
  Warnings warnings;
};

/// Lists the recipe's inputs, and names an output for each in the folder that is the recipe's
/// output, or in a sub-folder like the input's. Fails if anything that would be written, the report
/// included, is an input or would be written twice.
BatchPlan plan_batch(const Recipe& recipe, std::string_view extension,
                     const std::filesystem::path& report = {});

}  // namespace naw::io
