#pragma once

#include <filesystem>
#include <string>

namespace naw::bench {

/// The file appears whole or not at all.
void save(const std::filesystem::path& path, const std::string& text);

}  // namespace naw::bench
