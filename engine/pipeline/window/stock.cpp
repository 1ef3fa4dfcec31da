#include "pipeline/window/stock.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "pipeline/cloud/part.hpp"

namespace naw::io {

/// Takes the rows of some nodes, end to end, and finds the box around each one's points.
class Stock::Sink final : public PointSink {
 public:
  Sink(std::span<Item* const> items, Take pass_on)
      : items_(items), pass_on_(pass_on), boxes_(items.size(), detail::Box<3>::empty()) {
    std::uint64_t rows = 0;
    for (const Item* item : items) starts_.push_back(std::exchange(rows, rows + item->rows));
  }

  void expect(std::uint64_t /*rows*/) override {}

  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t /*skipped*/) override {
    const std::size_t i = std::ranges::upper_bound(starts_, first_row) - starts_.begin() - 1;
    const std::uint64_t offset = first_row - starts_[i];
    if (const std::span<Row> decoded = items_[i]->decoded; !decoded.empty()) {
      if (offset + rows.size() > decoded.size()) refuse("it has changed while it was being read");
      std::ranges::copy(rows, &decoded[offset]);
    }
    pass_on_(rows);
    const detail::Box<3> box = Tally::of(first_row, rows).box;
    const std::scoped_lock lock(mutex_);
    boxes_[i] = boxes_[i].joined(box);
  }

  [[nodiscard]] const std::vector<detail::Box<3>>& boxes() const { return boxes_; }

 private:
  std::span<Item* const> items_;
  Take pass_on_;
  std::vector<std::uint64_t> starts_;
  std::mutex mutex_;
  std::vector<detail::Box<3>> boxes_;
};

Stock::Stock(Inputs& inputs, const Context& context)
    : inputs_(inputs), context_(context), room_(context.memory.limit() / 4 / sizeof(Row)) {
  for (std::size_t file = 0; file < inputs.size(); ++file) {
    const std::span<const Node> nodes = inputs.nodes_of(file);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const Bounds& box = nodes[n].box;
      const NodeIndex index = {file, nodes.size() == 1 ? NodeIndex::whole_file : n};
      items_.push_back({index, nodes[n].rows, {{box.min_x, box.min_y}, {box.max_x, box.max_y}}});
    }
    if (!nodes.empty()) continue;
    Item* const item = &items_.emplace_back(Item{{file, NodeIndex::whole_file}, 0, {}, true});
    const auto ignore = [](std::span<const Row> /*rows*/) {};
    Sink sink({&item, 1}, ignore);
    item->rows = inputs.read(file, sink, context.memory, context.stages.quiet()).rows.value_or(0);
    item->box = plan_view(sink.boxes()[0]);
    known_ = known_.joined(sink.boxes()[0]);
  }
}

Rectangle Stock::claimed_box() const {
  Rectangle box = Rectangle::empty();
  for (const Item& item : items_) box = box.joined(item.box);
  return box;
}

void Stock::read(std::span<const std::size_t> nodes, Take take) {
  std::vector<std::size_t> undecoded;
  for (const std::size_t node : nodes) {
    if (items_[node].decoded.empty()) {
      undecoded.push_back(node);
    } else {
      take(items_[node].decoded);
    }
  }
  if (!undecoded.empty()) decode(undecoded, take);
}

void Stock::look_at(std::size_t node) {
  read({&node, 1}, [](std::span<const Row> /*rows*/) {});
}

void Stock::decode(std::span<const std::size_t> nodes, Take take) {
  std::vector<Item*> items;
  std::vector<std::size_t> in_file;
  for (const std::size_t node : nodes) {
    Item& item = *items.emplace_back(&items_[node]);
    in_file.push_back(item.index.node);
    item.is_read = true;
    if (item.rows > room_) continue;
    room_ -= item.rows;
    item.decoded = Shared<Row>::of_size(item.rows);
  }
  Sink sink(items, take);
  const std::size_t file = file_of(nodes[0]);
  inputs_.read_nodes(file, in_file, sink, context_.memory, context_.stages.quiet());
  for (std::size_t i = 0; i < items.size(); ++i) {
    known_ = known_.joined(sink.boxes()[i]);
    if (!untrue_file_ && !encloses(items[i]->box, plan_view(sink.boxes()[i]))) untrue_file_ = file;
  }
}

std::vector<NodeIndex> Stock::hand_over() && {
  std::vector<NodeIndex> nodes;
  for (Item& item : items_) {
    if (!item.is_read) continue;
    nodes.push_back(item.index);
    inputs_.keep_decoded(item.index.file, std::exchange(item.decoded, {}));
  }
  return nodes;
}

}  // namespace naw::io
