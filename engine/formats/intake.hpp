// How points leave a reader: a few thousand at a time, so that no reader holds a whole file's.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <naw/io.hpp>

#include "formats/fields.hpp"
#include "formats/markers.hpp"
#include "formats/row.hpp"
#include "runtime/job.hpp"

namespace naw::io {

/// Where the points of a file go.
class PointSink {
 public:
  /// Comes before any points, if at all. It may be an estimate, unless the rows come out of order.
  virtual void expect(std::uint64_t rows) = 0;
  /// Consecutive rows, of which `skipped` are NaN. Once their count has been given, they may come
  /// in any order and from many threads.
  virtual void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) = 0;

 protected:
  ~PointSink() = default;
};

/// For whoever wants nothing of the points.
class NoSink final : public PointSink {
 public:
  void expect(std::uint64_t /*rows*/) override {}
  void take(std::uint64_t /*first_row*/, std::span<const Row> /*rows*/,
            std::size_t /*skipped*/) override {}
};

/// A second set of rows from the same decoding of LAS or LAZ. It has the points of some classes,
/// whatever classes and returns the first set has.
struct GroundSink {
  std::span<const std::uint8_t> classes;
  PointSink& sink;
  /// If this is not null, it is told of each class that those points have.
  std::array<std::atomic<bool>, 256>* found = nullptr;
};

/// What is known of a file apart from its points.
struct Description {
  /// Before the points are read, only if the header says.
  std::optional<std::uint64_t> rows{};
  /// As the header has it, which may be wrong.
  std::optional<Bounds> box{};
  bool has_z = false;
  CoordinateSystem coordinate_system{};
  /// What is doubtful or damaged, though the points are whole, as causes.
  std::vector<std::string> warnings{};
  Fields fields{};
  /// Whether the system is from a .prj file.
  bool system_is_beside = false;
};

/// Rows that can be read without the rest of their file, and the box in which it says that they
/// are. A COPC file has many. Any other file that states a box is one node.
struct Node {
  std::uint64_t rows;
  Bounds box;
};

/// A reader's end of a PointSink. It drops the heights that mean no data, warns of those that seem
/// to, reports progress, and throws once the caller has cancelled.
class Intake {
 public:
  Intake(const detail::Job& job, const ReadOptions& options, PointSink& sink, std::string extension,
         std::span<const std::size_t> nodes = {}, const GroundSink* ground = nullptr)
      : job_(job),
        options_(options),
        sink_(sink),
        extension_(std::move(extension)),
        nodes_(nodes),
        ground_(ground) {}

  [[nodiscard]] const detail::Job& job() const { return job_; }
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  /// The file's, in lower case; empty if the user has named the format.
  [[nodiscard]] const std::string& extension() const { return extension_; }
  /// If not empty, the file has several nodes, and the rows are those of these alone.
  [[nodiscard]] std::span<const std::size_t> nodes() const { return nodes_; }
  /// Null unless the ground is wanted too.
  [[nodiscard]] const GroundSink* ground() const { return ground_; }
  /// The rows so far.
  [[nodiscard]] std::uint64_t rows() const { return passed_ + pending_.size(); }
  [[nodiscard]] bool has_z() const { return has_z_; }

  /// Comes before any points. `z_step` is that of a format which rounds its heights to one.
  void begin(bool has_z, double z_step = 0);
  /// See PointSink. Only the first call counts.
  void expect(std::uint64_t rows);

  /// These two append.
  void add(const Row& row) {
    pending_.push_back(row);
    if (pending_.size() == batch_rows) flush();
  }
  void add(std::span<Row> rows);
  /// For a reader that has given the exact count. From any thread.
  void put(std::uint64_t first_row, std::span<Row> rows);
  /// Likewise, for the same rows as the ground has them.
  void put_ground(std::uint64_t first_row, std::span<Row> rows) const;

  /// Comes after all the points.
  void finish();

  /// Not for tasks. A cause is worded as that of a Fault.
  void warn(std::string cause) { warnings_.push_back(std::move(cause)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static constexpr std::size_t batch_rows = 4096;

  void flush();
  void skip_no_data(std::span<Row> rows) const;

  const detail::Job& job_;
  const ReadOptions& options_;
  PointSink& sink_;
  std::string extension_;
  std::span<const std::size_t> nodes_;
  const GroundSink* ground_;
  bool has_z_ = false;
  StoredHeight no_data_;
  MarkerWatch markers_;
  bool expected_ = false;
  std::vector<Row> pending_;
  std::vector<std::string> warnings_;
  std::atomic<std::uint64_t> passed_ = 0;
};

}  // namespace naw::io
