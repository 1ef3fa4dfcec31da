#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/cloud/inputs.hpp"
#include "pipeline/run/context.hpp"

namespace naw::io {

/// The nodes of all the inputs, read as they are asked for. While there is room, their rows are
/// kept, so that they need not be decoded again.
class Stock {
 public:
  /// Takes rows, some of which are skipped, from any number of threads.
  using Take = detail::FunctionRef<void(std::span<const Row>)>;

  /// Reads the files that have no box, to give them one.
  Stock(Inputs& inputs, const Context& context);

  /// The nodes are numbered from 0, file after file.
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] std::size_t file_of(std::size_t node) const { return items_[node].index.file; }
  [[nodiscard]] const Rectangle& box_of(std::size_t node) const { return items_[node].box; }
  [[nodiscard]] bool is_read(std::size_t node) const { return items_[node].is_read; }

  /// Around the points that have been read.
  [[nodiscard]] const detail::Box<3>& known_box() const { return known_; }
  /// Around the boxes of all the nodes.
  [[nodiscard]] Rectangle claimed_box() const;
  /// The first file that has been found to have a point outside its box.
  [[nodiscard]] std::optional<std::size_t> untrue_file() const { return untrue_file_; }

  /// The nodes are of one file, and ascending.
  void read(std::span<const std::size_t> nodes, Take take);
  /// Reads a node only to learn where its points are.
  void look_at(std::size_t node);
  /// Returns the nodes that have been read, and leaves their rows with the inputs.
  std::vector<NodeIndex> hand_over() &&;

 private:
  class Sink;

  struct Item {
    NodeIndex index;
    std::uint64_t rows;
    Rectangle box;
    bool is_read = false;
    /// Empty if there was no room.
    Shared<Row> decoded{};
  };

  void decode(std::span<const std::size_t> nodes, Take take);

  Inputs& inputs_;
  const Context& context_;
  std::vector<Item> items_;
  /// The rows that may still be kept.
  std::uint64_t room_;
  detail::Box<3> known_ = detail::Box<3>::empty();
  std::optional<std::size_t> untrue_file_;
};

}  // namespace naw::io
