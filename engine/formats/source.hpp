#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <naw/io.hpp>

#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/intake.hpp"

namespace naw::io {

struct Format;

/// An open point file. Its faults name it. Of the Options, it heeds stop_token, deadline and
/// progress.
class Source {
 public:
  /// Reads the header, or all of a pipe. "-" is standard input.
  Source(const std::filesystem::path& path, ReadOptions options, const Options& call);
  /// For a file's bytes in memory, which must outlive it.
  Source(ReadOptions options, std::string_view bytes, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  /// The file's bytes, if they are mapped.
  [[nodiscard]] std::string_view mapped() const { return input_ ? input_->mapped() : ""; }
  /// Complete once the points have been read.
  [[nodiscard]] const Description& description() const { return description_; }

  /// Those of the header and, once they have been read, of the points.
  [[nodiscard]] Warnings warnings() const;

  /// Hands all the rows to `sink`, filtered as they are decoded.
  void read(PointSink& sink, const Options& call);
  /// The same, for whoever wants them all at once.
  Cloud read_cloud(const Options& call, const Spelling& spelling);

 private:
  void open(std::string_view bytes);

  std::string name_;
  ReadOptions options_;
  std::optional<Input> input_;
  std::string decoded_;
  std::string_view bytes_;
  const Format* format_ = nullptr;
  Description description_;
};

}  // namespace naw::io
