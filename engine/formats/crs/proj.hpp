// The part of PROJ (7.2 or later) that is used. It never touches the network.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "formats/crs/system.hpp"
#include "formats/row.hpp"

namespace naw::io {

/// For a message about something that cannot be done without PROJ.
inline constexpr std::string_view proj_is_absent =
    "needs PROJ, which is not installed; Debian's package is proj-bin";

/// Loads it, if that has not been tried.
bool has_proj();

/// A coordinate system as PROJ understands it, or a part of one, such as its datum. Whatever fails
/// gives an empty object, and so does all that is asked of an empty one. An object and those made
/// from it are for one thread at a time.
class ProjObject {
 public:
  ProjObject() = default;
  /// From well-known text, a code such as "EPSG:26915", a URN or a PROJ string.
  explicit ProjObject(const std::string& definition);

  explicit operator bool() const { return object_ != nullptr; }

  /// The parts of a compound system, without any shift towards WGS 84 that they are bound to.
  [[nodiscard]] ProjObject horizontal() const;
  [[nodiscard]] ProjObject vertical() const;
  /// The horizontal part with that shift.
  [[nodiscard]] ProjObject bound_horizontal() const;
  [[nodiscard]] ProjObject datum() const;

  /// These are of one part. The unit is in metres or radians.
  [[nodiscard]] SystemKind kind() const;
  [[nodiscard]] double unit() const;
  [[nodiscard]] bool is_depth() const;
  /// Its own code of that authority, or 0.
  [[nodiscard]] unsigned code(std::string_view authority = "EPSG") const;
  /// The code of a registered system that is equivalent to it, or 0.
  [[nodiscard]] unsigned identify(const char* authority = "EPSG") const;
  /// Whatever the names, and the order of the axes.
  [[nodiscard]] bool is_equivalent(const ProjObject& other) const;

  /// What is left of it after a round trip through ESRI's dialect of well-known text.
  [[nodiscard]] ProjObject as_esri_has_it() const;
  /// The same system in another unit of length.
  [[nodiscard]] ProjObject in_unit(double size) const;
  /// This geographic system under a projection, in metres.
  [[nodiscard]] ProjObject projected_by(const ProjObject& projection) const;
  /// The compound system, or this one if there are no heights.
  [[nodiscard]] ProjObject with_heights(const ProjObject& vertical) const;

  /// Well-known text on one line. Version 1 cannot spell every system, and is then empty.
  [[nodiscard]] std::string wkt1() const;
  [[nodiscard]] std::string wkt2() const;

  /// Moves x and y, east first, from this system to another. A point that cannot be moved becomes
  /// infinite. False if there is no way between the two.
  [[nodiscard]] bool reproject(std::span<const std::span<Row>> paths, const ProjObject& to) const;

  /// EPSG's system of heights above a datum, in a unit. Empty if it has none.
  static ProjObject registered_heights(unsigned datum_code, double unit);

 private:
  /// Takes over an object that PROJ has made in this one's context.
  [[nodiscard]] ProjObject adopt(void* object) const;
  [[nodiscard]] ProjObject sibling(const std::string& definition) const;
  [[nodiscard]] int type() const;
  [[nodiscard]] ProjObject unbound() const;
  [[nodiscard]] ProjObject east_first() const;
  [[nodiscard]] std::string wkt(int version) const;

  struct Axis {
    std::string_view direction;
    double unit = 0;
  };
  [[nodiscard]] Axis first_axis() const;

  /// The object is destroyed first.
  std::shared_ptr<void> context_;
  std::shared_ptr<void> object_;
};

}  // namespace naw::io
