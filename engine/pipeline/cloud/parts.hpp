// The points as parts: one in memory, or many on disk.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/cloud/changed_heights.hpp"
#include "pipeline/cloud/collector.hpp"
#include "pipeline/cloud/inputs.hpp"

namespace naw::io {

/// From the parts up, each zone passes on those of its points that matter beyond it for some
/// purpose. Each place is there once, with its first row and its winning height.
struct Sieve {
  Entry<NumberedPoint> entry;
  /// What a message calls the points.
  std::string_view what;
  /// If they are then passed down again: the points outside a zone that matter in it.
  Entry<NumberedPoint> halo{};
};

/// Its members throw Faults.
class Parts {
 public:
  Parts(Context& context, Inputs& inputs) : context_(context), inputs_(inputs) {}

  /// Reads the inputs as one part in memory. Returns false if they do not fit there. If they also
  /// cannot be made in parts, because of `whole`, it fails instead. A `ground` that has the
  /// same inputs gets its own points from the same decoding.
  bool read_at_once(std::string_view whole, Parts* ground = nullptr);
  /// The same again, once it is known what the lines take. It lets go of points that do not fit.
  bool keep_if_room(std::string_view whole);
  /// Otherwise each input is spilled to disk. Once they are recalled, the plane is cut by their
  /// samples.
  void bin(std::size_t input);
  void cut();
  /// Learns how the plane was cut, and what was found in the inputs, perhaps on other machines.
  void recall_zones();
  void recall_inputs();

  // These give all the points new heights, before the plane is cut.

  /// For points on disk, it learns what was found in the inputs as they were read. The second does
  /// that sooner, once the first has been run anywhere.
  void prepare_change();
  void recall_change();
  /// Changes the points in an area, which is that of the part `index` of some other cloud.
  void change_heights(const Rectangle& area, std::size_t index, ChangeHeights change);
  /// Once all those parts are done, one of these follows. The first is for points in memory.
  void finish_change();
  void spill_changed(std::size_t input, std::span<const Zone> other_zones);

  [[nodiscard]] const Tally& total() const { return total_; }
  /// The first is the whole plane.
  [[nodiscard]] const std::vector<Zone>& zones() const { return zones_; }
  /// The zones that are not cut further.
  [[nodiscard]] std::vector<std::size_t> leaves() const;

  /// The points of a zone: all that a part holds, and for any other what its halves passed on.
  [[nodiscard]] Part load(std::size_t zone, const Sieve& sieve, bool with_halo = false) const;
  /// Other points, as those of a zone. A refusal for want of memory calls them `what`.
  [[nodiscard]] Part part_of(std::size_t zone, std::span<const NumberedPoint> own,
                             std::span<const NumberedPoint> halo, std::string_view what) const;
  /// For a part on disk. The depths have its points, but no obstacles yet.
  [[nodiscard]] Depths depths_of(std::size_t part, double margin) const;
  /// Its shallow points, with the stand-ins for the others as their halo.
  [[nodiscard]] Part load_shallow(std::size_t part, const Depths& depths) const;
  /// A vertex for each row of the inputs.
  [[nodiscard]] VertexList every_row() const;

 private:
  Description read_input(std::size_t input, PointSink& sink, const Options& call,
                         const GroundSink* ground = nullptr);
  void collect(std::string_view whole, Parts* ground);
  /// Takes what it has collected, if that is all the points.
  void adopt(const PointCollector& collector);
  void load_spilled(Spilling spilling);
  bool hold_or_refuse(std::uint64_t points, std::string_view whole);
  void sum_inputs();
  void cut_by_samples();
  /// Has room for the zone's `own` points, which a refusal calls `what`, and then the halo.
  [[nodiscard]] Part empty_part(std::size_t zone, std::size_t own,
                                std::span<const NumberedPoint> halo, std::string_view what) const;

  Context& context_;
  Inputs& inputs_;
  /// The points are in one of these two.
  std::optional<Part> held_;
  std::vector<Spilled> spilled_;
  Tally total_;
  std::vector<Zone> zones_;
};

}  // namespace naw::io
