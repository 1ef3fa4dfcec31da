// The points of LAS and LAZ: decoded in parallel, filtered, and scaled to coordinates.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/laz/file.hpp"
#include "formats/readers/copc.hpp"
#include "formats/readers/las_extra_bytes.hpp"
#include "formats/readers/las_header.hpp"
#include "formats/readers/readers.hpp"

namespace naw::io {
namespace {

/// Turns stored points into rows.
class LasFilter {
 public:
  LasFilter(const LasHeader& header, const ReadOptions& options)
      : transforms_{{{to_skipped, to_skipped, to_skipped},
                     {header.transform(0), header.transform(1), header.transform(2)}}},
        returns_(options.returns),
        by_class_(!options.classes.empty() || !options.drop_classes.empty()),
        // Version 1.0 has no flags.
        drops_withheld_(!options.keep_withheld && header.minor_version() > 0) {
    keeps_class_.fill(options.classes.empty());
    for (const std::uint8_t kind : options.classes) keeps_class_[kind] = true;
    for (const std::uint8_t kind : options.drop_classes) keeps_class_[kind] = false;
  }

  [[nodiscard]] laz::Wanted wanted() const {
    return {.classification = by_class_, .withheld = drops_withheld_};
  }

  [[nodiscard]] Row row_of(const laz::Point& point) const {
    // Classes alternate unpredictably, so this does not branch on them.
    const auto& [x, y, z] = transforms_[keeps(point)];
    // Rounded twice, as other readers do: the build forbids fusing the two operations.
    return {point.x * x[0] + x[1], point.y * y[0] + y[1], point.z * z[0] + z[1]};
  }

 private:
  // A scanner that does not number its returns leaves 0 of 0, which is both the first and the last.
  [[nodiscard]] bool keeps(const laz::Point& point) const {
    if (returns_ == Returns::first && point.return_number > 1) return false;
    if (returns_ == Returns::last && point.return_number < point.return_count) return false;
    return keeps_class_[point.classification] && !(drops_withheld_ && point.withheld);
  }

  using Transform = std::array<double, 2>;
  static constexpr Transform to_skipped = {0, skipped_row[0]};

  /// For each axis, of a point that is skipped and of one that is kept.
  std::array<std::array<Transform, 3>, 2> transforms_;
  Returns returns_;
  bool by_class_;
  bool drops_withheld_;
  std::array<bool, 256> keeps_class_{};
};

/// The filter of the rows, and that of the ground if it is wanted too.
struct LasFilters {
  LasFilters(const LasHeader& header, const Intake& intake) : rows(header, intake.options()) {
    if (intake.ground() == nullptr) return;
    const std::span<const std::uint8_t> classes = intake.ground()->classes;
    ground.emplace(header, ReadOptions{.classes = {classes.begin(), classes.end()},
                                       .keep_withheld = intake.options().keep_withheld});
  }

  [[nodiscard]] laz::Wanted wanted() const {
    laz::Wanted layers = rows.wanted();
    if (ground) layers.classification = true;
    return layers;
  }

  LasFilter rows;
  std::optional<LasFilter> ground;
};

/// Version 1.0 has no flags, and gives the class all of its byte.
laz::Point point_of_record(const char* record, unsigned format, unsigned minor_version) {
  const auto bits = [&](std::size_t byte, unsigned first, unsigned count) {
    return static_cast<std::uint8_t>(load<std::uint8_t>(record + byte) >> first &
                                     ((1U << count) - 1));
  };
  const auto [x, y, z] = std::array{load<std::int32_t>(record), load<std::int32_t>(record + 4),
                                    load<std::int32_t>(record + 8)};
  if (format >= first_wide_format)
    return {x, y, z, bits(16, 0, 8), bits(15, 2, 1), bits(14, 0, 4), bits(14, 4, 4)};
  return {x,
          y,
          z,
          bits(15, 0, minor_version == 0 ? 8 : 5),
          bits(15, 7, 1),
          bits(14, 0, 3),
          bits(14, 3, 3)};
}

/// Hands on `count` rows from `first`, whose stored points are point_at(0) and so on.
template <class PointAt>
void put_points(Intake& intake, const LasFilters& filters, std::uint64_t first, std::size_t count,
                const PointAt& point_at) {
  std::array<Row, 512> rows;  // in the first-level cache
  for (std::size_t done = 0; done < count; done += rows.size()) {
    const std::size_t size = std::min(rows.size(), count - done);
    for (std::size_t i = 0; i < size; ++i) rows[i] = filters.rows.row_of(point_at(done + i));
    intake.put(first + done, std::span(rows).first(size));
    if (!filters.ground) continue;
    for (std::size_t i = 0; i < size; ++i) rows[i] = filters.ground->row_of(point_at(done + i));
    intake.put_ground(first + done, std::span(rows).first(size));
    if (auto* const found = intake.ground()->found) {
      for (std::size_t i = 0; i < size; ++i) {
        if (!is_skipped(rows[i])) (*found)[point_at(done + i).classification] = true;
      }
    }
  }
}

/// Calls decode(part) for each part of the file. If several fail, the fault is that of the first,
/// on any number of threads.
template <class Decode>
void decode_parts(const Intake& intake, std::size_t count, const Decode& decode) {
  std::mutex mutex;
  std::atomic<std::size_t> first_failed = count;
  std::optional<Fault> first_fault;
  // Parts are few and long, so each thread takes the next one instead of a share of them.
  std::atomic<std::size_t> next = 0;
  intake.job().for_each(count, [&](std::size_t /*lane*/) {
    std::size_t part = 0;
    try {
      while ((part = next++) < first_failed) decode(part);
    } catch (const Fault& fault) {
      const std::scoped_lock lock(mutex);
      if (part > first_failed) return;
      first_failed = part;
      first_fault = fault;
    }
  });
  if (first_fault) throw Fault(*first_fault);
}

/// Finds where a file in compatibility mode has the rest of its classes and returns. If a program
/// has removed those, that matters only to a filter.
std::optional<laz::CompatibleBytes> compatible_bytes(const LasHeader& header, Intake& intake) {
  const ReadOptions& options = intake.options();
  const bool is_needed = intake.ground() != nullptr || !options.classes.empty() ||
                         !options.drop_classes.empty() || options.returns != Returns::all;
  if (!is_needed) return {};
  const LasRecords records = header.records();
  if (!is_in_compatibility_mode(header, records)) return {};
  const std::optional<laz::CompatibleBytes> bytes = find_compatible_bytes(header, records);
  if (!bytes) {
    intake.warn(
        "it is marked as LAS 1.4 in compatibility mode, but lacks the extra bytes of that mode, so "
        "classes above 31 and returns above 7 are lost");
  }
  return bytes;
}

void read_plain_las(const LasHeader& header, const LasFilters& filters, Intake& intake) {
  constexpr std::size_t part_rows = 1 << 16;
  const std::string_view records = header.point_bytes();
  const std::size_t count = header.count();
  const std::size_t size = header.record_size();
  const std::size_t extra_bytes_at = size - header.extra_bytes();
  const unsigned format = header.point_format();
  const std::optional<laz::CompatibleBytes> compatible = compatible_bytes(header, intake);
  intake.expect(count);
  decode_parts(intake, (count + part_rows - 1) / part_rows, [&](std::size_t part) {
    const std::size_t first = part * part_rows;
    const std::size_t rows = std::min(part_rows, count - first);
    const auto stored_at = [&](std::size_t i) {
      return point_of_record(&records[(first + i) * size], format, header.minor_version());
    };
    // The choice is made here, to keep it out of the loop over the points.
    if (!compatible) return put_points(intake, filters, first, rows, stored_at);
    put_points(intake, filters, first, rows, [&](std::size_t i) {
      const char* const extra = &records[(first + i) * size + extra_bytes_at];
      return laz::restored(stored_at(i), load<std::uint8_t>(extra + compatible->classification),
                           load<std::uint8_t>(extra + compatible->returns));
    });
  });
}

std::string_view laszip_record(const LasHeader& header) {
  const LasRecords records = header.records();
  for (const LasRecord& record : records.all) {
    if (record.user == laszip_user && record.id == laszip_id) return record.data;
  }
  refuse("LAS header: the points are marked as compressed, but no LASzip record says how");
}

laz::Layout laz_layout_of(std::string_view bytes, const LasHeader& header) {
  return {.file = bytes,
          .laszip_record = laszip_record(header),
          .format = header.point_format(),
          .record_size = header.record_size(),
          .count = header.count(),
          .points_start = header.points_start(),
          .count_by_return = header.count_by_return(),
          .has_class_flags = header.minor_version() > 0};
}

/// A fault is left for read_laz() to report, so that the rest of the header can still be had.
bool is_laz_count_exact(std::string_view bytes, const LasHeader& header) {
  try {
    const laz::Layout layout = laz_layout_of(bytes, header);
    return laz::table_confirms_count(layout, laz::read_scheme(layout));
  } catch (const Fault&) {
    return false;
  }
}

void read_laz(std::string_view bytes, const LasHeader& header, const LasFilters& filters,
              Intake& intake) {
  laz::Layout layout = laz_layout_of(bytes, header);
  layout.compatible = compatible_bytes(header, intake);
  const laz::File file(layout, [&] { intake.job().control().checkpoint(); });
  for (const std::string& cause : file.warnings()) intake.warn(cause);
  const std::vector<laz::Run> chosen = file.runs_of(intake.nodes());
  const std::span<const laz::Run> runs = chosen.empty() ? file.runs() : chosen;
  intake.expect(chosen.empty() ? file.count() : chosen.back().first_row + chosen.back().rows);
  const auto take = [&](std::uint64_t first, std::span<const laz::Point> points) {
    put_points(intake, filters, first, points.size(), [&](std::size_t i) { return points[i]; });
  };
  decode_parts(intake, runs.size(),
               [&](std::size_t run) { file.decode(runs[run], filters.wanted(), take); });
}

/// Some writers leave the box as zeros, or as they began it, with its sides the wrong way round.
bool is_stated_box(const Bounds& box) {
  const bool is_zeros = box.min_x == 0 && box.min_y == 0 && box.max_x == 0 && box.max_y == 0;
  return !is_zeros && box.min_x <= box.max_x && box.min_y <= box.max_y &&
         std::isfinite(box.max_x - box.min_x) && std::isfinite(box.max_y - box.min_y);
}

/// The part of a node's box that is in the header's. A writer may have found both before it rounded
/// the coordinates, so one step is added on each side.
Bounds box_of_node(const Bounds& box, const LasHeader& header) {
  const Bounds all = header.box();
  const auto x = [&](double side) { return std::clamp(side, all.min_x, all.max_x); };
  const auto y = [&](double side) { return std::clamp(side, all.min_y, all.max_y); };
  const double x_step = std::abs(header.transform(0)[0]), y_step = std::abs(header.transform(1)[0]);
  return {x(box.min_x) - x_step, y(box.min_y) - y_step, x(box.max_x) + x_step,
          y(box.max_y) + y_step};
}

/// Empty unless the file is sound COPC.
std::vector<Node> octree_nodes(std::string_view bytes, const LasHeader& header,
                               const Options& call) {
  const LasRecords records = header.records();
  const std::string_view info = copc_info(records.all);
  if (info.empty() || !header.is_compressed()) return {};
  const laz::File file(laz_layout_of(bytes, header), [&] { detail::throw_if_stopped(call); });
  std::vector<Node> nodes = copc_nodes(bytes, info, file.chunks());
  if (!std::ranges::all_of(nodes, is_stated_box, &Node::box)) nodes.clear();
  return nodes;
}

}  // namespace

std::uint64_t las_extent(std::string_view start) { return LasHeader(start).extent(); }

Description describe_las(std::string_view bytes) {
  const LasHeader header(bytes);
  const LasRecords records = header.records();
  Description description{header.count(), header.box(), true, header.coordinate_system(records),
                          records.warnings};
  // A writer sets the count and the box together, as it closes the file.
  if (header.is_compressed() && !is_laz_count_exact(bytes, header)) {
    description.rows.reset();
    description.box.reset();
  }
  return description;
}

std::vector<Node> las_nodes(std::string_view bytes, const Options& call) {
  const LasHeader header(bytes);
  if (header.count() == 0 || !is_stated_box(header.box())) return {};
  std::vector<Node> nodes = octree_nodes(bytes, header, call);
  if (nodes.empty()) nodes = {{header.count(), header.box()}};
  for (Node& node : nodes) node.box = box_of_node(node.box, header);
  if (!std::ranges::all_of(nodes, is_stated_box, &Node::box)) nodes.clear();
  return nodes;
}

void read_las(std::string_view bytes, Intake& intake) {
  const LasHeader header(bytes);
  const LasFilters filters(header, intake);
  intake.begin(true, header.transform(2)[0]);
  if (header.is_compressed()) return read_laz(bytes, header, filters, intake);
  read_plain_las(header, filters, intake);
}

}  // namespace naw::io
