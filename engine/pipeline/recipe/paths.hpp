// Which files are read, what outputs are called, and that none of them is another. These change
// nothing on disk, and throw Faults.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

namespace naw::io {

/// Fails if both lead to one regular file, by any link or redirection. Either may be "-".
void refuse_overwriting(const std::filesystem::path& input, const std::filesystem::path& output);

/// The inputs, with the files of each folder in its place, but for their sidecars.
std::vector<std::filesystem::path> cloud_files(std::span<const std::filesystem::path> inputs);

/// Whether cloud_files() would list the output, once it is there.
bool would_be_listed(std::span<const std::filesystem::path> inputs,
                     const std::filesystem::path& output);

struct BatchFile {
  std::filesystem::path input;
  std::filesystem::path output;
};

/// Lists the folders among the inputs, and names an output in `folder` for each file. Fails if
/// anything that would be written, the report included, is an input or would be written twice.
std::vector<BatchFile> plan_batch(std::span<const std::filesystem::path> inputs,
                                  const std::filesystem::path& folder, std::string_view extension,
                                  const std::filesystem::path& report = {});

}  // namespace naw::io
