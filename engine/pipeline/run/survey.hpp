// A cloud too large for memory, in parts, with the very triangles of one triangulation:
//
//   bin       Each input is read once, and its points are spilled to disk.
//   cut       The plane is cut into zones, by samples of the points.
//   frontier  From the parts up, each zone keeps the few points that matter beyond it.
//   halo      From the top down, each zone tells its halves which outer points matter in them.
//   finish    Over its own area, a part with its halo is triangulated as the whole would be.
//
// Breaklines and shores go whole to every triangulation.
//
// Steps share nothing but a scratch folder, so they may run on any machines that see it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pipeline/cloud/inputs.hpp"
#include "pipeline/cloud/plan.hpp"
#include "pipeline/products/products.hpp"
#include "pipeline/run/memory.hpp"

namespace naw::io {

struct Step {
  enum class Kind { begin, bin, cut, frontier, halo, finish };

  Kind kind = Kind::begin;
  /// Of its input or zone.
  std::size_t index = 0;

  [[nodiscard]] bool is_of_a_zone() const { return kind > Kind::cut; }
};

/// Steps that may run at once, when those of all earlier waves are done.
using Wave = std::vector<Step>;

/// What keeps the product from being made in parts, as a message names it. Empty if nothing does.
std::string what_needs_whole(const Recipe& recipe, const Format& format, const LineFiles& lines);

/// Its members throw Faults.
class Survey {
 public:
  Survey(const Recipe& recipe, const Format& format, const MemoryBudget& budget, Inputs& inputs,
         const LineFiles& files, const std::filesystem::path& scratch, const Options& call);

  /// Returns the waves that come after those known so far. The first step is Step{}, which needs
  /// the inputs to be open.
  std::vector<Wave> run(Step step, const Options& call);
  /// Runs all the steps here, one after another.
  void run_all(Stages& stages);

  /// Once all the steps are done. The draft needs this survey and its scratch folder.
  Draft gather(Worksheet& sheet);

 private:
  const Plan& plan();
  const Plan& make_plan(std::vector<Spilled> spilled, std::vector<Zone> zones);
  /// What the bins found, which `inputs_` is told too.
  std::vector<Spilled> recall_inputs();
  std::vector<Wave> begin() const;
  void bin(std::size_t input, const Options& call);
  std::vector<Wave> cut();
  void check_counts(std::uint64_t rows, std::uint64_t kept) const;
  void find_frontier(std::size_t zone, const Options& call);
  void find_halos(std::size_t zone, const Options& call);
  void finish(std::size_t part, const Options& call);

  const Recipe& recipe_;
  const Format& format_;
  const MemoryBudget& budget_;
  Inputs& inputs_;
  const LineFiles& files_;
  std::optional<Linework> lines_;
  std::optional<Clip> clip_;
  Scratch scratch_;
  std::optional<Plan> plan_;
};

}  // namespace naw::io
