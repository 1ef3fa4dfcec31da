// The one table of options, from which every front end fills in a recipe.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <naw/pipeline.hpp>

namespace naw::io {

/// A set of products, and of the two things that can be asked for without one.
using Uses = unsigned;

constexpr Uses use_of(Product product) { return 1U << static_cast<unsigned>(product); }
inline constexpr Uses every_product = 0xff;
inline constexpr Uses reading_alone = 0x100;
inline constexpr Uses verifying = 0x200;

/// An option's value as text: none for a flag, and one for a number, a word or a file.
using Values = std::span<const std::string>;

struct Option {
  /// A set is a list to which each mention adds. Each mention of `files` adds one, commas and all.
  enum class Kind { flag, number, word, list, set, file, files };

  /// In Python, and in the causes of faults.
  std::string_view name;
  /// On the command line.
  std::string_view flag;
  Kind kind;
  /// What help shows for the value.
  std::string_view placeholder;
  std::string_view help;
  Uses uses;
  /// Throws a Fault if the values make no sense.
  void (*set)(Recipe& recipe, Values values);

  [[nodiscard]] bool names_files() const { return kind == Kind::file || kind == Kind::files; }
};

std::span<const Option> recipe_options();

/// Null if there is none.
const Option* find_option(std::string_view name);

/// Fails, naming the option, if the values make no sense or it is not for `use`.
void set_option(Recipe& recipe, Uses use, const Option& option, Values values);

/// The recipe without the options of surfaces, lines and the ground that its product ignores. It
/// has `above_ground` wherever that is implied.
Recipe without_ignored(Recipe recipe);

/// Whether the recipe has breaklines, lakes or a clip.
bool names_shapes(const Recipe& recipe);

/// Whether the recipe trims its surface. With `pit_free`, the limits are for the upper layers
/// alone.
bool trims(const Recipe& recipe);

}  // namespace naw::io
