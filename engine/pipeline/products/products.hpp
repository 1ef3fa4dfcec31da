// What a product must say about itself, and the table of them.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "pipeline/surface/steps.hpp"

namespace naw::io {

/// A product that is ready to be written. It may still add to the report.
using Draft = std::function<void(Output& out)>;

/// Makes one product of any number of parts. It has no state, and throws Faults.
class Maker {
 public:
  /// Fails if the recipe makes no sense for this product and format.
  [[nodiscard]] virtual Needs needs(const Recipe& recipe, const Format& format) const = 0;
  /// These two fail early if the product cannot be made. The first knows only what the headers say:
  /// at least so many rows, and kept points. The second comes once the points have been read.
  virtual void check_size(const Plan& /*plan*/, std::uint64_t /*rows*/,
                          std::uint64_t /*kept*/) const {}
  virtual void check(const Plan& /*plan*/) const {}
  /// How far beyond its area a part needs the true triangles.
  [[nodiscard]] virtual double margin(const Plan& /*plan*/) const { return 0; }
  /// Saves those of a zone's points that matter beyond it.
  virtual void sift(Plan& plan, std::size_t zone) const;
  /// False if a part has no share in the product.
  [[nodiscard]] virtual bool wants(const Plan& /*plan*/, std::size_t /*part*/) const {
    return true;
  }
  /// Whether a part gets its surface: for its share, or for the report.
  [[nodiscard]] bool finishes(const Plan& plan, std::size_t part) const;
  /// Saves a part's share of the product.
  virtual void finish(Plan& /*plan*/, std::size_t /*part*/, const Surface& /*surface*/) const {}
  /// Puts the shares together. The report already has the counts of any surface.
  [[nodiscard]] virtual Draft gather(Plan& plan, Report& report) const = 0;

 protected:
  ~Maker() = default;
};

struct ProductKind {
  Product product;
  std::string_view name;
  Content content;
  const Maker& (*maker)();
  /// Whether its report has an area and a volume.
  bool is_measured = false;
};

std::span<const ProductKind> product_kinds();
/// These fail if there is none.
const ProductKind& kind_of(Product product);
Product product_named(std::string_view name);

/// Finds the mistakes in a recipe that show without any of its files, and returns its format.
const Format& check_recipe(const Recipe& given);

/// For Needs: the bytes a point of a product that holds `own` bytes a point beside its surface.
std::uint64_t bytes_with_surface(const Recipe& recipe, std::uint64_t own);

}  // namespace naw::io
