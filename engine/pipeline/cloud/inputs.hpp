#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <naw/pipeline.hpp>

#include "formats/crs/compare.hpp"
#include "formats/source.hpp"
#include "pipeline/cloud/selection.hpp"
#include "pipeline/cloud/shared.hpp"
#include "pipeline/cloud/systems.hpp"
#include "pipeline/recipe/listing.hpp"
#include "pipeline/run/memory.hpp"

namespace naw::io {

/// The files of a recipe, which are one cloud with their rows end to end.
class Inputs {
 public:
  explicit Inputs(const Recipe& recipe) : recipe_(recipe) {}

  /// Lists the folders. Until then there are no files.
  void list();
  /// Instead, for a recipe without inputs, takes the vertices of its lines.
  void stand_in(std::unique_ptr<Source> vertices);
  /// Then reads all the headers, and all of any pipe. Fails if a file is the output, or two are in
  /// different coordinate systems.
  void open(const Options& call);
  /// Once both are open, a coordinate system that only one of them names holds for both. Fails if
  /// they name different ones.
  void share_system_with(Inputs& other);

  [[nodiscard]] std::size_t size() const { return files_.size(); }
  /// Of all that were listed.
  [[nodiscard]] std::vector<std::filesystem::path> paths() const;
  /// The rows that the headers count, where they do.
  [[nodiscard]] std::uint64_t known_rows() const;
  /// No more rows than this can turn up. Needs open().
  [[nodiscard]] std::uint64_t most_rows() const { return most_rows_; }
  /// Whether far fewer points may be kept than the headers count.
  [[nodiscard]] bool are_filtered() const;
  /// What messages call them all.
  [[nodiscard]] std::string name() const;
  /// The part of all the reading that comes before a file. Needs open().
  [[nodiscard]] double share_before(std::size_t file) const;

  /// Hands on a file's rows, numbered from 0, and returns what was found out about it.
  Description read(std::size_t file, PointSink& sink, const Memory& memory, const Options& call,
                   const GroundSink* ground = nullptr);
  /// Reads all the files, which are LAS or LAZ, and returns the classes of their points.
  [[nodiscard]] std::vector<unsigned> classes(const Memory& memory, const Options& call);
  /// For a file that was read elsewhere.
  void note(std::size_t file, const Description& found);
  /// Lets go of what can be opened again.
  void close_files();

  /// A file has nodes if its boxes are to be trusted, and it has any. These need open().
  [[nodiscard]] std::span<const Node> nodes_of(std::size_t file) const {
    return files_[file].nodes;
  }
  [[nodiscard]] bool has_nodes() const;
  /// Hands on the rows of some of a file's nodes, end to end.
  void read_nodes(std::size_t file, std::span<const std::size_t> nodes, PointSink& sink,
                  const Memory& memory, const Options& call);
  /// Takes the rows of the next of a file's nodes that will be selected, or none if they are lost.
  void keep_decoded(std::size_t file, Shared<const Row> rows);
  /// From now on, the files are only those of the selection, and their rows those of its nodes.
  void select(const Selection& selection);
  [[nodiscard]] bool is_narrowed() const { return is_narrowed_; }
  [[nodiscard]] const Selection::Scope& scope() const { return scope_; }
  /// Such as "4 of 140 files read".
  [[nodiscard]] std::string reading_summary() const;

  /// Of all the files together. It has a z if any has.
  [[nodiscard]] Description description() const;
  [[nodiscard]] Warnings warnings() const;
  /// Fails unless there are points, and every file that has some has a z. Messages say
  /// what they are wanted for, with a `verb` such as "rasterise".
  void require_heights(std::uint64_t kept, std::string_view verb) const;
  /// The same, but there may be no points.
  void require_z(std::string_view verb) const;

 private:
  struct File {
    std::filesystem::path path;
    /// Only a pipe, a geodatabase or a lone file stays open.
    std::unique_ptr<Source> source{};
    std::uint64_t bytes = 0;
    std::uint64_t bytes_before = 0;
    std::optional<std::uint64_t> rows{};
    bool has_z = false;
    bool names_system = false;
    /// The cause of a warning, if its own system is not the one that the recipe assigns.
    std::string overruled_crs{};
    std::vector<std::string> warnings{};
    std::vector<Node> nodes{};
    /// The nodes that are selected, if not all are.
    std::vector<std::size_t> chosen{};
    /// The rows of each selected node, until they have been handed on.
    std::vector<Shared<const Row>> decoded{};

    void close();
  };

  [[nodiscard]] bool has_z() const;
  void sum_bytes();
  /// Reads those nodes of the file, or all of it if none is named.
  Description decode(File& file, std::span<const std::size_t> nodes, PointSink& sink,
                     const Memory& memory, const Options& call, const GroundSink* ground = nullptr);
  /// The file's own, or else the one that its list or the recipe gives it.
  CoordinateSystem system_of(File& file, const std::string& listed_system);
  const CoordinateSystem& system_called(const std::string& name);

  const Recipe& recipe_;
  Listing listing_;
  std::vector<File> files_;
  std::uint64_t bytes_ = 0;
  std::uint64_t most_rows_ = 0;
  CloudSystem system_;
  /// So that PROJ is asked once about each name, and once whether each record is the recipe's.
  std::map<std::string, CoordinateSystem> named_systems_;
  std::map<std::string, Likeness> likeness_to_assigned_;
  Fields fields_;
  bool is_narrowed_ = false;
  Selection::Scope scope_;
};

}  // namespace naw::io
