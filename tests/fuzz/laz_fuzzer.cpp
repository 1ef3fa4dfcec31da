// A libFuzzer target: the LAZ decoder delivers each row of any file once, or refuses it.
#include <cstdlib>

#include "formats/fault.hpp"
#include "formats/laz/file.hpp"
#include "support/laz_samples.hpp"

namespace {

namespace laz = naw::io::laz;

/// A few bytes can hold millions of sound points, which would only slow the search down.
constexpr int most_callbacks = 300;
struct Cancelled {};

void require(bool holds) {
  if (!holds) std::abort();
}

void decode_all(const laz::Layout& layout, laz::Wanted wanted) {
  int callbacks = 0;
  const auto checkpoint = [&] {
    if (++callbacks > most_callbacks) throw Cancelled{};
  };
  const laz::File file(layout, checkpoint);
  std::uint64_t next = 0;
  for (const laz::Run& run : file.runs()) {
    require(run.first_row == next);
    file.decode(run, wanted, [&](std::uint64_t row, std::span<const laz::Point> points) {
      require(row == next && row + points.size() <= run.first_row + run.rows);
      next += points.size();
      checkpoint();
    });
  }
  require(next == file.count() && next >= layout.count);
  if (laz::table_confirms_count(layout, laz::read_scheme(layout))) require(next == layout.count);
  if (next > layout.count) require(!file.warnings().empty());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto layout = naw::test::laz_layout({reinterpret_cast<const char*>(data), size});
  if (!layout) return 0;
  try {
    // The size picks the fields, so that the input stays a plain file.
    decode_all(*layout, {size % 5 != 0, size % 7 != 0, size % 11 != 0});
  } catch (const naw::io::Fault& fault) {
    require(fault.code == naw::ErrorCode::bad_file);
  } catch (const Cancelled&) {
    require(size > layout->points_start);
  }
  return 0;
}
