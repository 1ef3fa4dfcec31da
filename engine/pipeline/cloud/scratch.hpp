// The files that the steps of a survey leave for each other. Each is an array of plain values, and
// appears whole or not at all, so a step may be repeated, even while its first try still runs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "formats/descriptor.hpp"
#include "runtime/pool.hpp"

namespace naw::io {

/// A new folder inside `parent`, or the system's temporary one, that goes with all that it holds.
class ScratchFolder {
 public:
  explicit ScratchFolder(const std::filesystem::path& parent);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Places are counted in values. Any number of threads may write or read at once.
class ScratchFile {
 public:
  enum Mode { reading, writing };
  ScratchFile(std::string path, Mode mode);

  template <class T>
  void write(std::uint64_t first, std::span<T> values) const {
    write_bytes(first * sizeof(T), std::as_bytes(values));
  }
  /// What was never written reads as zeros.
  template <class T>
  void read(std::uint64_t first, std::span<T> values) const {
    read_bytes(first * sizeof(T), std::as_writable_bytes(values));
  }
  /// Gives a file that is being written its size and its name.
  void publish(std::uint64_t bytes);
  [[nodiscard]] std::uint64_t bytes() const;

 private:
  void write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) const;
  void read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const;
  [[noreturn]] void fail(std::string_view action) const;

  std::string path_;
  std::string draft_;
  Descriptor file_;
};

/// Names a scratch file by what it holds, and the input or zone that it is for.
template <class T>
struct ScratchKind {
  std::string_view name;
};

class Scratch {
 public:
  explicit Scratch(std::filesystem::path folder) : folder_(std::move(folder)) {}

  template <class T>
  [[nodiscard]] ScratchFile open(ScratchKind<T> kind, std::size_t index,
                                 ScratchFile::Mode mode = ScratchFile::reading) const {
    return {path_of(kind.name, index), mode};
  }

  template <class T>
  void save(ScratchKind<T> kind, std::size_t index,
            std::type_identity_t<std::span<const T>> values) const {
    ScratchFile file = open(kind, index, ScratchFile::writing);
    file.write(0, values);
    file.publish(values.size_bytes());
  }

  /// The first `most` values, or all if there are fewer.
  template <class T>
  [[nodiscard]] detail::Buffer<T> load(ScratchKind<T> kind, std::size_t index,
                                       std::size_t most = SIZE_MAX) const {
    const ScratchFile file = open(kind, index);
    detail::Buffer<T> values(nullptr, std::min<std::uint64_t>(file.bytes() / sizeof(T), most));
    file.read(0, values.span());
    return values;
  }

  template <class T>
  [[nodiscard]] T load_one(ScratchKind<T> kind, std::size_t index) const {
    T value;
    open(kind, index).read(0, std::span(&value, 1));
    return value;
  }

 private:
  [[nodiscard]] std::string path_of(std::string_view name, std::size_t index) const;

  std::filesystem::path folder_;
};

}  // namespace naw::io
