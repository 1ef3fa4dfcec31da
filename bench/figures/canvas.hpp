// Just enough SVG for the figures. Places are in pixels, from the top left.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace naw::bench {

using Pixel = std::array<double, 2>;
using Outline = std::vector<Pixel>;

/// Blue and orange stay apart for colour-blind readers.
namespace colour {
inline constexpr const char* ink = "#222";
inline constexpr const char* rule = "#ddd";
inline constexpr const char* blue = "#0072b2";
inline constexpr const char* pale_blue = "#cfe5f3";
inline constexpr const char* orange = "#d55e00";
inline constexpr const char* pale_orange = "#f9c99b";
inline constexpr const char* pale_grey = "#f2f2f2";
}  // namespace colour

class Canvas {
 public:
  Canvas(int width, int height, std::string_view title);

  /// `anchor` is start, middle or end. The text must need no XML escapes.
  void text(Pixel at, std::string_view words, std::string_view anchor = "middle");
  void upright_text(Pixel at, std::string_view words);
  void line(const Outline& through, std::string_view stroke, double width = 1);
  void polygons(std::span<const Outline> outlines, std::string_view fill, std::string_view stroke);
  void dashed(std::span<const Outline> outlines, std::string_view stroke);
  /// Dots on the same pixel are drawn once.
  void dots(const Outline& centres, std::string_view fill, double diameter);
  /// One entry of a legend.
  void key(Pixel at, std::string_view fill, std::string_view words);

  [[nodiscard]] std::string svg() const { return body_ + "</svg>\n"; }

 private:
  std::string body_;
};

}  // namespace naw::bench
