// The arrays that steps leave for each other. They stay in memory while the cloud is there and the
// budget has room. Otherwise each is a scratch file, which appears whole and never changes: its
// first writer wins. So a step may be repeated, even while others read what it left.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "formats/descriptor.hpp"
#include "pipeline/cloud/shared.hpp"
#include "pipeline/run/memory.hpp"

namespace naw::io {

/// Bytes, and after them their count, which is checked when the file is opened, and their checksum.
/// Any number of threads may write or read at once.
class ScratchFile {
 public:
  enum Mode { reading, writing };
  ScratchFile(std::string path, Mode mode);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  /// What was never written reads as zeros.
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  /// Gives a file that is being written its size and, unless another has it, its name.
  void publish(std::uint64_t size, std::uint64_t checksum = 0);
  /// Fails if the checksum is wrong. It reads the file, unless it is given all the bytes.
  void verify(std::span<const std::byte> all = {}) const;
  /// Fails unless something that was read from the file makes sense.
  void require(bool is_sound) const;

 private:
  void fail(std::string_view action) const;

  std::string path_;
  std::string draft_;
  Descriptor file_;
  std::uint64_t size_ = 0;
  std::uint64_t checksum_ = 0;
};

/// A kind of array. Its values have no padding, so that a step always writes the same bytes.
template <class T>
struct Entry {
  std::string_view name;
};

/// The input or zone that an array is for, and which of its pieces if it has several.
struct Key {
  Key(std::size_t owner_index, std::size_t piece_index = 0)
      : owner(owner_index), piece(piece_index) {}

  std::size_t owner;
  std::size_t piece;
};

/// An array that is open for reading.
template <class T>
struct Stored {
  Shared<const std::byte> bytes;
  /// Null if it is in memory.
  std::unique_ptr<ScratchFile> file;

  [[nodiscard]] std::size_t size() const {
    return (file ? file->size() : bytes.size()) / sizeof(T);
  }
  void read(std::size_t first, std::span<T> values) const {
    if (file) return file->read(first * sizeof(T), std::as_writable_bytes(values));
    std::ranges::copy(slice(first, values.size()), values.begin());
  }
  [[nodiscard]] Shared<const T> slice(std::size_t first, std::size_t count) const {
    if (!file) return {{reinterpret_cast<const T*>(bytes.data()) + first, count}, bytes.owner()};
    file->require(count <= size());
    const auto values = Shared<T>::of_size(count);
    read(first, values);
    return values;
  }
  /// Unlike the two above, this notices any damage. So sizes and indices are read by it.
  [[nodiscard]] Shared<const T> all() const {
    Shared<const T> values = slice(0, size());
    if (file) file->verify(std::as_bytes(std::span(values)));
    return values;
  }
};

class Store {
 public:
  /// If it needs a folder, it makes one in `parent` or the temporary one, and removes it again.
  Store(Memory& memory, std::filesystem::path parent)
      : memory_(memory), parent_(std::move(parent)) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store() { remove_folder(); }

  /// From now on, arrays are saved on disk.
  void use_disk();
  /// Likewise, in a folder that other machines share, and that is not ours to remove. Stores with
  /// different prefixes may use the same folder.
  void use_shared(std::filesystem::path folder, std::string prefix = {});
  [[nodiscard]] bool is_shared() const { return is_shared_; }
  /// Charges arrays that are yet to be saved to the budget, or else turns to the disk. Returns
  /// whether they will stay in memory.
  bool make_room(std::uint64_t bytes);
  void remove_folder();

  template <class T>
  void save(Entry<T> entry, Key key, const std::type_identity_t<Shared<const T>>& values) {
    save_bytes(name_of(entry.name, key), {std::as_bytes(std::span(values)), values.owner()});
  }
  template <class T>
  void save_one(Entry<T> entry, Key key, const std::type_identity_t<T>& value) {
    save(entry, key, std::vector<T>{value});
  }
  /// For an array that is written on disk a little at a time. It gets no checksum.
  template <class T>
  [[nodiscard]] ScratchFile create(Entry<T> entry, Key key) const {
    return {folder_ / name_of(entry.name, key), ScratchFile::writing};
  }

  template <class T>
  [[nodiscard]] Stored<T> open(Entry<T> entry, Key key) const {
    const std::string name = name_of(entry.name, key);
    if (const auto held = held_.find(name); held != held_.end()) return {held->second, nullptr};
    return {{}, std::make_unique<ScratchFile>(folder_ / name, ScratchFile::reading)};
  }
  template <class T>
  [[nodiscard]] Shared<const T> load(Entry<T> entry, Key key) const {
    return open(entry, key).all();
  }
  template <class T>
  [[nodiscard]] T load_one(Entry<T> entry, Key key) const {
    const Stored<T> stored = open(entry, key);
    if (stored.file) stored.file->require(stored.size() == 1);
    return stored.all()[0];
  }

 private:
  [[nodiscard]] std::string name_of(std::string_view entry, Key key) const;
  void save_bytes(const std::string& name, Shared<const std::byte> bytes);

  Memory& memory_;
  std::filesystem::path parent_;
  /// Empty while arrays are saved in memory.
  std::filesystem::path folder_;
  std::string prefix_;
  bool is_shared_ = false;
  std::map<std::string, Shared<const std::byte>> held_;
};

/// Goes through the pieces of a part's array, with few values in memory and no file left open.
template <class T>
class Cursor {
 public:
  Cursor(const Store& store, Entry<T> entry, Key first, std::size_t pieces = 1)
      : store_(&store), entry_(entry), key_(first), end_piece_(first.piece + pieces) {
    refill();
  }

  [[nodiscard]] bool is_done() const { return next_ == batch_.size(); }
  [[nodiscard]] const T& peek() const { return batch_[next_]; }
  T take() {
    const T value = batch_[next_++];
    if (is_done()) refill();
    return value;
  }

 private:
  void refill() {
    constexpr std::size_t batch_size = (8 << 10) / sizeof(T);
    for (; key_.piece < end_piece_; ++key_.piece, first_ = 0) {
      const Stored<T> stored = store_->open(entry_, key_);
      if (first_ == 0 && stored.file) stored.file->verify();
      if (first_ == stored.size()) continue;
      batch_ = stored.slice(first_, std::min(batch_size, stored.size() - first_));
      first_ += batch_.size();
      next_ = 0;
      return;
    }
  }

  const Store* store_;
  Entry<T> entry_;
  Key key_;
  std::size_t end_piece_;
  /// Where the next batch starts in its piece.
  std::size_t first_ = 0;
  Shared<const T> batch_;
  std::size_t next_ = 0;
};

}  // namespace naw::io
