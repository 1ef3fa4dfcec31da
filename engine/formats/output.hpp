#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <naw/io.hpp>

#include "formats/descriptor.hpp"
#include "formats/fault.hpp"
#include "formats/writers/chunk.hpp"
#include "runtime/control.hpp"
#include "runtime/function_ref.hpp"

namespace naw::io {

/// A file that other programs derive from an output, and keep beside it.
struct DerivedFile {
  /// What it adds to the output's name, or puts in the place of its extension.
  std::string_view suffix;
  bool replaces_extension = false;
  /// If given, only a sidecar that passes this is known to be the output's own.
  bool (*belongs_to)(const std::filesystem::path& sidecar,
                     const std::filesystem::path& output) = nullptr;
};

/// A destination. A regular file changes only in commit(), and then all at once. What is added to
/// it as a Chunk waits in memory, so anything that grows with the mesh goes through each().
class Output : public Chunk {
 public:
  /// "-" is standard output. Of the options, it heeds stop_token, deadline and progress.
  Output(const std::filesystem::path& path, const Options& call);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  /// How many items each() will be given in all, for the progress.
  void expect(std::uint64_t items) { control_.expect(items); }

  /// For a format that goes back over its bytes, instead of all other ways to write. If the
  /// destination cannot seek, they wait in a temporary file.
  void write_at(std::uint64_t offset, std::string_view bytes);
  /// Counts items that did not go through each().
  void advance(std::uint64_t items) { control_.advance(items); }

  /// Writes what put(chunk, i) adds for each i below `count`, in order. The calls run in parallel
  /// in the caller's arena, a bounded number at a time; only the calling thread touches the file.
  template <class Put>
  void each(std::size_t count, const Put& put) {
    const auto put_range = [&](Chunk& chunk, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) put(chunk, i);
    };
    each_range(count, put_range, Items::counted);
  }

  /// Whether items are those that the progress counts.
  enum class Items { counted, uncounted };
  /// As each(), with one call put(chunk, begin, end) for all the items of a task.
  void each_range(std::size_t count,
                  detail::FunctionRef<void(Chunk&, std::size_t, std::size_t)> put, Items items);

  void warn(std::string cause) { warnings_.push_back(std::move(cause)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// commit() removes the sidecar once the new file has replaced an old one.
  void outdate(const DerivedFile& sidecar) { outdated_.push_back(sidecar); }

  void commit();

 private:
  /// Writes the chunk, and empties it.
  void drain(Chunk& chunk);
  void drain_spool();
  void open_draft();
  void name_draft();
  void settle_sidecars(bool has_replaced);

  Descriptor file_;
  /// For write_at(), if `file_` is not a draft.
  Descriptor spool_;
  /// As it was given, which may be a link to `target_`.
  std::filesystem::path path_;
  /// Empty when the bytes go straight to their destination.
  std::filesystem::path target_;
  /// The temporary file's name, while it has one.
  std::filesystem::path draft_;
  detail::Control control_;
  std::vector<std::string> warnings_;
  std::vector<DerivedFile> outdated_;
};

/// For a process that must end at once: removes the temporary files of its unfinished outputs. It
/// allocates nothing.
void remove_open_drafts() noexcept;

/// What messages call the destination.
inline std::string output_name(const std::filesystem::path& path) {
  return path == "-" ? "standard output" : path.string();
}

/// A file that is yet to be written, and whom to tell.
struct Destination {
  std::filesystem::path path;
  const Options& call;
  Warnings& warnings;

  /// Opens it, calls put(out), and commits. Faults and warnings get its name.
  void write(detail::FunctionRef<void(Output&)> put) const;
};

/// Unlike fs::canonical, this follows a link to a file that does not exist yet, and stops at a
/// descriptor, whose file the shell may have opened for appending. Nothing if the links loop.
std::optional<std::filesystem::path> follow_links(std::filesystem::path path);

/// The open descriptor that a path such as "-" or /dev/stdout leads to, if any.
std::optional<int> descriptor_behind(const std::filesystem::path& path);

}  // namespace naw::io
