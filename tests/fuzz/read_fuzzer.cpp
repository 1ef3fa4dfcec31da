// A libFuzzer target: any bytes are read into a sound Cloud, or refused in one line.
// NAW_FUZZ_FORMAT names the reader; "any" leaves the choice to the content.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include <naw/io.hpp>

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

/// The size picks the options, so that the input stays a plain file.
naw::io::ReadOptions options_for(std::size_t size) {
  static const char* const named = std::getenv("NAW_FUZZ_FORMAT");
  naw::io::ReadOptions options{.skip_invalid = size % 2 == 1};
  if (named != nullptr && std::string_view(named) != "any") options.format = named;
  if (size % 13 == 0) options.columns = {"3", "1"};
  if (size % 17 == 0) options.decimal = naw::io::DecimalMark::comma;
  if (size % 19 == 0) options.skip_lines = 1;
  if (size % 5 == 0 && options.format == "las") options.classes = {2};
  return options;
}

void check(const naw::io::Cloud& cloud) {
  std::size_t skipped = 0;
  for (const auto& point : cloud.points) {
    if (std::ranges::all_of(point, [](double value) { return std::isnan(value); })) {
      ++skipped;
      continue;
    }
    require(std::ranges::all_of(point, [](double value) { return std::isfinite(value); }));
    require(cloud.has_z || point[2] == 0);
  }
  require(skipped == cloud.skipped);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    check(naw::io::parse({reinterpret_cast<const char*>(data), size}, "in", options_for(size)));
  } catch (const naw::Error& error) {
    require(error.code() != naw::ErrorCode::out_of_memory);
    require(std::ranges::all_of(std::string_view(error.what()),
                                [](char c) { return c >= ' ' && c <= '~'; }));
  }
  return 0;
}
