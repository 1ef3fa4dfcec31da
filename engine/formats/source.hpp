#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <naw/io.hpp>

#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/intake.hpp"

namespace naw::io {

/// An open point file. Its faults name it. Of the Options, it heeds stop_token, deadline and
/// progress, and for a file of features memory_limit.
class Source {
 public:
  /// Reads the header, or all of a pipe. "-" is standard input.
  Source(const std::filesystem::path& path, ReadOptions options, const Options& call);
  /// For a file's bytes in memory, which must outlive it.
  Source(ReadOptions options, std::string_view bytes, std::string name, const Options& call = {});
  /// For points with z that are in memory.
  Source(std::string name, std::vector<Row> points, CoordinateSystem system);

  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  /// The file's bytes, if they are mapped.
  [[nodiscard]] std::string_view mapped() const { return input_ ? input_->mapped() : ""; }
  /// Complete once the points have been read.
  [[nodiscard]] const Description& description() const { return description_; }

  /// Those of the header and, once they have been read, of the points.
  [[nodiscard]] Warnings warnings() const;

  /// Empty if the file states no box that makes sense.
  [[nodiscard]] std::vector<Node> nodes(const Options& call) const;

  /// Hands all the rows to `sink`, filtered as they are decoded. Of a file of several nodes, `only`
  /// may name some. Their rows are then end to end, and each batch is of one node.
  void read(PointSink& sink, const Options& call, std::span<const std::size_t> only = {},
            const GroundSink* ground = nullptr);
  /// The same, for whoever wants them all at once.
  Cloud read_cloud(const Options& call, const Spelling& spelling);

 private:
  /// `path` is empty if the bytes are not those of a file.
  void open(std::string_view bytes, const std::filesystem::path& path, const Options& call);
  void open_layer(const std::filesystem::path& path, const Options& call);
  /// Each is kept once.
  void add_warnings(const std::vector<std::string>& causes);

  std::string name_;
  ReadOptions options_;
  std::optional<Input> input_;
  std::string decoded_;
  std::string_view bytes_;
  std::function<void(Intake&)> read_;
  std::vector<Node> (*nodes_)(std::string_view bytes, const Options& call) = nullptr;
  Description description_;
  /// Even if its header's count is in doubt, its reader gives the exact one before any points.
  bool is_lidar_ = false;
};

}  // namespace naw::io
