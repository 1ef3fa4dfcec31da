// Tells the format of a file: the one asked for, else by content, else by extension, else text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "formats/formats.hpp"

namespace naw::io {

/// Also makes `bytes` what the format's reader wants: text that is marked or wide is decoded, into
/// `storage` if need be. Fails if an option does not apply to the format.
const Format& detect_format(std::string_view& bytes, std::string& storage, const std::string& name,
                            const ReadOptions& options);

/// Fails if an option does not apply to the format.
void check_options(const Format& format, const ReadOptions& options);

/// How far a stream that starts so may run without a line end.
std::uint64_t binary_extent(std::string_view start);

/// A file name's extension in lower case; empty if the options name the format, which overrides it.
std::string telling_extension(const std::string& name, const ReadOptions& options);

}  // namespace naw::io
