// LAZ and COPC: LAS as compressed by Martin Isenburg's LASzip ("LASzip: lossless compression of
// LiDAR data", PE&RS 79(2), 2013). Only the fields of laz::Point are recovered.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/laz/batches.hpp"
#include "formats/laz/chunks.hpp"
#include "formats/laz/layout.hpp"
#include "formats/laz/point.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

/// Consecutive chunks that one task decodes: one of the usual size, or many tiny ones.
struct Run {
  std::uint64_t first_row, rows;
  std::string_view bytes;
  std::size_t first_chunk, chunk_count;
};

/// The bytes of the file must outlive this. Errors are Faults.
class File {
 public:
  /// Checks the items and finds the chunks. Afterwards it is safe to allocate for count()
  /// points: they are few, or in proportion to the file's size, or have been decoded once.
  /// `checkpoint` throws to cancel; long work calls it often.
  File(const Layout& layout, Checkpoint checkpoint);

  /// The points that the file holds, which may be more than its header counts.
  [[nodiscard]] std::uint64_t count() const { return found_.rows; }
  /// What is wrong with the count or the chunk table, as causes.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return found_.warnings; }

  /// In file order, covering all rows.
  [[nodiscard]] std::span<const Run> runs() const { return runs_; }

  [[nodiscard]] std::span<const Chunk> chunks() const { return found_.chunks; }
  /// A run for each of those chunks, with the rows numbered as if there were no others.
  [[nodiscard]] std::vector<Run> runs_of(std::span<const std::size_t> chosen) const;

  /// Thread-safe. Calls take(row of the first point, points) with a few hundred points at a time;
  /// it may throw. Damage may come to light only after the points that it spoilt were taken.
  void decode(const Run& run, Wanted wanted, Take take) const;

 private:
  void decode_chunk(const Chunk& chunk, Wanted wanted, Batches& out) const;
  void prove_count(Checkpoint checkpoint) const;
  [[nodiscard]] bool also_ends_after(std::uint64_t rows, Checkpoint checkpoint) const;
  [[nodiscard]] bool has_only_counted_returns(Checkpoint checkpoint) const;
  void gather_runs();

  std::string_view bytes_;
  Scheme scheme_;
  FoundChunks found_;
  std::vector<Run> runs_;
};

}  // namespace naw::io::laz
