#include "pipeline/run/line_cache.hpp"

#include "formats/crs/system.hpp"

namespace naw::io {

std::shared_ptr<const Clip> FittedLines::clip(const Context& context) const {
  if (files.clips.empty()) return nullptr;
  return clip_.get("", [&] { return std::make_shared<Clip>(files.clips, context); });
}

std::shared_ptr<const Linework> FittedLines::undraped_lines(const Context& context) const {
  if (files.linework().empty()) return nullptr;
  return undraped_.get("", [&] { return std::make_shared<Linework>(files, nullptr, context); });
}

std::shared_ptr<LineCache> LineCache::of_ground() {
  std::call_once(ground_is_made_, [&] { ground_ = std::make_shared<LineCache>(is_for_tiles_); });
  return ground_;
}

const LineFiles& LineCache::read(const Context& context) {
  return *files_.get("", [&] { return std::make_shared<LineFiles>(context); });
}

std::shared_ptr<const FittedLines> LineCache::fit(const Rectangle& points,
                                                  const CoordinateSystem& system,
                                                  const Context& context) {
  const LineFiles& files = read(context);
  const Site site{points, system, is_for_tiles_};
  std::string key = record_key(system);
  std::shared_ptr<const Reprojection> reprojection;
  if (any_misses(files, site)) {
    reprojection =
        reprojections_.get(key, [&] { return std::make_shared<Reprojection>(files, system); });
  }
  const std::vector<Placement> placements = place_files(files, reprojection.get(), site);
  std::vector<std::string> away;
  for (std::size_t f = 0; const NamedLines* file : files.all()) {
    key += static_cast<char>(placements[f]);
    if (placements[f++] == Placement::away) away.push_back(file->name);
  }
  return fitted_.get(key, [&] {
    return std::make_shared<FittedLines>(
        fitted_files(files, reprojection.get(), placements, site, context), std::move(away));
  });
}

}  // namespace naw::io
