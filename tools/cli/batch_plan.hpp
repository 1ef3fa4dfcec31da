#pragma once

#include <string>
#include <vector>

#include "commands.hpp"

namespace naw::cli {

struct BatchFile {
  std::string input;
  std::string output;
};

/// Lists the folders and names the outputs, changing nothing on disk. Throws UsageError if anything
/// that would be written, the report included, is an input or would be written twice.
std::vector<BatchFile> plan_batch(const BatchArgs& args);

}  // namespace naw::cli
