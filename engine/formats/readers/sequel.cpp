#include "formats/readers/sequel.hpp"

#include "formats/fault.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

[[noreturn]] void refuse_miscount(const Text& text, std::string_view row, std::string_view cause) {
  text.refuse_at(row, fmt::format("{}; correct the header's count of points", cause));
}

/// With rows missing, the file may have been cut inside the points, or have fewer than it says.
void check_last_point(const Text& text, std::string_view points, const Sequel& sequel) {
  const Cells last = last_words(text, points);
  if (last.empty()) return;
  if (sequel.is_first(last)) {
    refuse_miscount(text, last[0], "rows are missing, and this one may be a face and not a point");
  }
  if (!points.ends_with('\n')) {
    text.refuse_at(last[0], "truncated: the file ends in this point; copy it again");
  }
}

}  // namespace

void check_rows_after(const Text& text, std::string_view points, const Sequel& sequel,
                      Intake& intake) {
  const std::string_view rest = text.from(text.offset_of(points) + points.size());
  const std::uint64_t found = count_rows(text, rest);
  if (found == sequel.rows) return;
  const Cells next = peek_words(text, rest);
  // A lone row may be a face that was cut short.
  const bool displaces_face =
      sequel.rows > 0 && found > 1 && sequel.is_point(next) && !sequel.is_first(next);
  if (displaces_face || (points.empty() && found > sequel.rows)) {
    refuse_miscount(text, next[0], "this row is beyond those that the header counts as points");
  }
  if (found > sequel.rows) {
    return intake.warn(
        fmt::format("left out {} beyond the header's counts", counted(found - sequel.rows, "row")));
  }
  check_last_point(text, points, sequel);
  intake.warn(fmt::format("the header promises {} after the points, but the file holds {}",
                          counted(sequel.rows, "row"), found));
}

void check_bytes_after(std::string_view rest, std::uint64_t count, std::uint64_t size,
                       Intake& intake) {
  if (is_padding(rest)) return;
  if (count == 0 || size == 0 || rest.size() % size != 0) refuse_surplus(rest.size());
  // As many bytes more for each record: they may be wider than the header says, and all be misread.
  if (rest.size() > size && rest.size() % count == 0) refuse_surplus(rest.size());
  intake.warn(
      fmt::format("left out {} beyond the header's count", counted(rest.size() / size, "record")));
}

bool is_padding(std::string_view bytes) {
  using namespace std::string_view_literals;
  return bytes.find_first_not_of("\0 \r\n\x1a"sv) == bytes.npos;
}

void refuse_surplus(std::uint64_t bytes) {
  refuse("the file holds {} bytes more than its header counts; correct its counts or types", bytes);
}

}  // namespace naw::io
