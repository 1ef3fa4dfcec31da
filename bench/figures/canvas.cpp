#include "canvas.hpp"

#include <set>

#include <fmt/format.h>

namespace naw::bench {
namespace {

std::string path_through(const Outline& outline) {
  std::string path;
  for (const auto [x, y] : outline) {
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : ' ', x, y);
  }
  return path;
}

}  // namespace

Canvas::Canvas(int width, int height, std::string_view title)
    : body_(fmt::format(
          "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
          "font-family='sans-serif' font-size='13' fill='{2}' stroke-linecap='round' "
          "stroke-linejoin='round'>\n<title>{3}</title>\n"
          "<rect width='{0}' height='{1}' fill='white'/>\n"
          "<text x='{4}' y='26' font-size='16' font-weight='bold' "
          "text-anchor='middle'>{3}</text>\n",
          width, height, colour::ink, title, width / 2)) {}

void Canvas::text(Pixel at, std::string_view words, std::string_view anchor) {
  body_ += fmt::format("<text x='{:.0f}' y='{:.0f}' text-anchor='{}'>{}</text>\n", at[0], at[1],
                       anchor, words);
}

void Canvas::upright_text(Pixel at, std::string_view words) {
  body_ += fmt::format(
      "<text transform='translate({:.0f} {:.0f}) rotate(-90)' text-anchor='middle'>{}</text>\n",
      at[0], at[1], words);
}

void Canvas::line(const Outline& through, std::string_view stroke, double width) {
  body_ += fmt::format("<path fill='none' stroke='{}' stroke-width='{}' d='{}'/>\n", stroke, width,
                       path_through(through));
}

void Canvas::polygons(std::span<const Outline> outlines, std::string_view fill,
                      std::string_view stroke) {
  body_ += fmt::format("<path fill='{}' stroke='{}' stroke-width='0.6' d='", fill, stroke);
  for (const Outline& outline : outlines) body_ += path_through(outline) + 'z';
  body_ += "'/>\n";
}

void Canvas::dashed(std::span<const Outline> outlines, std::string_view stroke) {
  body_ += "<g stroke-dasharray='1 4'>\n";
  polygons(outlines, "none", stroke);
  body_ += "</g>\n";
}

void Canvas::dots(const Outline& centres, std::string_view fill, double diameter) {
  std::set<std::string> marks;
  for (const auto [x, y] : centres) marks.insert(fmt::format("M{:.0f} {:.0f}h0", x, y));
  body_ += fmt::format("<path stroke='{}' stroke-width='{}' d='", fill, diameter);
  for (const std::string& mark : marks) body_ += mark;
  body_ += "'/>\n";
}

void Canvas::key(Pixel at, std::string_view fill, std::string_view words) {
  dots({at}, colour::ink, 13);
  dots({at}, fill, 12);
  text({at[0] + 12, at[1] + 5}, words, "start");
}

}  // namespace naw::bench
