// From a recipe to a written file, in steps:
//
//   begin     The headers are read. A window may then choose among the inputs: see window/.
//   bin       Each input is read once, and its points are spilled to disk.
//   cut       The lines are fitted to the points, and the plane is cut into zones, by samples.
//   drape     From the parts up, each zone keeps the ground under any lines without z.
//   frontier  From the parts up, each zone keeps the few points that matter beyond it.
//   halo      From the top down, each zone tells its halves which outer points matter in them.
//   simplify  For a tolerance, each part drops the points that it can: see simplify/steps.hpp.
//   seam      From the parts up, each zone drops more along its cut. Then the kept points get their
//             own frontiers and halos.
//   finish    A part with its halo gets its surface, and leaves its share of the product.
//
// Then the shares are gathered and written. A cloud that fits in memory is one part, which needs
// only the last step. Steps share nothing but the store, so they may run on any machines that see
// its folder.
//
// Above the ground, the ground is a production of its own, whose steps all come before `cut`. Its
// parts measure the points, and `respill` then spills each input again with those heights.
#pragma once

#include <memory>

#include "pipeline/products/products.hpp"

namespace naw::io {

struct Step {
  enum class Kind {
    begin,
    bin,
    respill,
    cut,
    drape,
    frontier,
    halo,
    simplify,
    seam,
    kept_frontier,
    kept_halo,
    finish
  };

  Kind kind = Kind::begin;
  /// Of its input or zone.
  std::size_t index = 0;
  bool is_for_ground = false;
};

/// Steps that may run at once, when those of all earlier waves are done.
using Wave = std::vector<Step>;

/// What productions of one recipe may share. They make their own of any that is null.
struct Commons {
  std::shared_ptr<LineCache> lines{};
  std::shared_ptr<Budget> budget{};
};

/// One product on its way. Its members are apart so that a batch can give each to another thread.
/// They throw naw::Error, with options in the front end's `spelling`.
class Production {
 public:
  /// Checks the recipe.
  Production(const Recipe& recipe, const Options& call, Spelling spelling,
             const Commons& commons = {});

  /// Opens the files, for which it may wait as long as a pipe is open. The others do so if need be.
  void open();
  /// Waits until the budget has room for the most that the open files may need.
  void wait_for_memory();
  /// Runs all the steps here, and gathers.
  void compute();
  /// Instead, for a survey whose steps have been run in that folder.
  void gather(const std::filesystem::path& scratch);
  Report write();
  /// The files of lines that miss the points, which only a tile of a batch allows.
  [[nodiscard]] std::vector<std::string> unmet_files() const;

 private:
  friend std::vector<Wave> run_survey_step(const Recipe&, const std::filesystem::path&, Step,
                                           const Options&, const Commons&);

  /// What a product keeps of its ground, once that is done.
  struct GroundReport {
    std::string summary;
    Warnings warnings;
    std::vector<std::string> unmet_files;
  };

  void begin_stages();
  /// These four do the same for any ground.
  void use_shared(const std::filesystem::path& scratch);
  void read_lines();
  void list_inputs();
  void open_inputs();
  /// Narrows the inputs to what a window needs, if the recipe allows that. Later steps recall it.
  void select_inputs();
  void recall_selection();
  /// False if the points do not fit in memory beside the lines.
  bool read_at_once();
  void charge_lines();
  /// These three need to know where the points are. Each does nothing a second time.
  void fit_lines();
  void settle_lines();
  void drape();
  /// What keeps the product from being made in parts. Empty if nothing does.
  [[nodiscard]] std::string_view whole() const;
  /// Returns the waves that come after those known so far.
  std::vector<Wave> run(Step step);
  [[nodiscard]] std::vector<Wave> begin() const;
  void check_product() const;
  /// Once the plane has been cut.
  [[nodiscard]] std::vector<Wave> waves_of_zones() const;
  void plan_stages();
  void enter_stage_of(const Wave& wave);
  /// It takes its stage from one fraction to another.
  void run_wave(const Wave& wave, std::array<double, 2> share);
  /// Once it is open, these two do the work of compute() and gather().
  void run_here();
  void gather_stored();
  void gather_shares();

  // These are in above_ground.cpp.

  /// Makes the ground of a product.
  Production(const Recipe& recipe, Production& product);
  /// Adds the attributes that the ground's files have.
  void open_ground(Fields& fields);
  void set_aside_for_ground();
  /// Runs all the ground's steps here, once the points have been read.
  void measure_heights(bool is_in_memory);
  void retire_ground();
  /// As run(), for a survey whose steps may be anywhere.
  std::vector<Wave> run_with_ground(Step step);

  Spelling spelling_;
  std::shared_ptr<LineCache> lines_;
  std::unique_ptr<Plan> plan_;
  const Maker& maker_;
  /// Null if there is none, or once it is done.
  std::unique_ptr<Production> ground_;
  GroundReport of_ground_;
  bool is_open_ = false;
  bool is_settled_ = false;
  bool is_draped_ = false;
  Warnings line_warnings_;
  Report report_;
  Draft draft_;
};

/// Runs one step of a survey in a folder that other machines share, and returns the waves that it
/// adds. Step{} adds none if the product cannot be made in parts. Throws Faults.
std::vector<Wave> run_survey_step(const Recipe& recipe, const std::filesystem::path& scratch,
                                  Step step, const Options& call, const Commons& commons = {});

/// All the steps at once.
Report make(const Recipe& recipe, const Options& call, const Spelling& spelling,
            const Commons& commons = {});

}  // namespace naw::io
