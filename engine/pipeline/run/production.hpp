// The steps from a recipe to a written file.
#pragma once

#include <optional>

#include <naw/pipeline.hpp>

#include "formats/fault.hpp"
#include "pipeline/products/products.hpp"
#include "pipeline/run/survey.hpp"

namespace naw::io {

/// Finds the mistakes in a recipe that show without any of its files, and returns its format.
const Format& check_recipe(const Recipe& recipe);

/// One product on its way. The steps are apart so that a batch can give each to another thread.
/// They throw naw::Error, with options in the front end's `spelling`.
class Production {
 public:
  /// Checks the recipe and opens the inputs, for which it may wait as long as a pipe is open.
  Production(Recipe recipe, const Options& call, Spelling spelling);

  /// Reads, and derives the product: at once if it fits in memory, and otherwise in parts.
  void compute();
  /// Instead, for a survey whose steps have been run in that folder.
  void gather(const std::filesystem::path& scratch);
  Report write();

 private:
  void compute_at_once();
  /// `need` is the least that was found to be needed at once.
  void compute_in_parts(std::uint64_t need);
  [[noreturn]] void refuse_for_memory(const std::string& what, std::uint64_t need);

  Recipe recipe_;
  Spelling spelling_;
  Stages stages_;
  MemoryBudget budget_;
  std::optional<Inputs> inputs_;
  std::optional<LineFiles> lines_;
  std::optional<Worksheet> sheet_;
  std::optional<ScratchFolder> scratch_;
  std::optional<Survey> survey_;
  Draft draft_;
};

/// Runs one step of a survey in a folder that other machines share, and returns the waves that it
/// adds. Step{} adds none if the product cannot be made in parts.
std::vector<Wave> run_survey_step(const Recipe& recipe, const std::filesystem::path& scratch,
                                  Step step, const Options& call);

/// All the steps at once.
Report make(const Recipe& recipe, const Options& call, const Spelling& spelling);

}  // namespace naw::io
