#include "pipeline/cloud/inputs.hpp"

#include <algorithm>

#include "formats/crs/system.hpp"
#include "formats/readers/binary.hpp"
#include "pipeline/recipe/paths.hpp"

namespace naw::io {

void Inputs::File::close() {
  if (source && path != "-" && !source->mapped().empty()) source.reset();
}

void Inputs::list() {
  for (std::filesystem::path& path : cloud_files(recipe_.inputs))
    files_.push_back({std::move(path)});
}

void Inputs::open(const Options& call) {
  for (const File& file : files_) refuse_overwriting(file.path, recipe_.output);
  for (std::size_t f = 0; f < files_.size(); ++f) {
    detail::throw_if_stopped(call);
    File& file = files_[f];
    file.source = std::make_unique<Source>(file.path, recipe_.read, call);
    file.bytes_before = std::exchange(bytes_, bytes_ + file.source->size() + 1);
    note(f, file.source->description());
    constexpr std::size_t shortest_row = std::string_view("0 0\n").size();
    most_rows_ = capped_sum(most_rows_, file.rows.value_or(file.source->size() / shortest_row + 1));
    check_system(file, file.source->description().coordinate_system);
    file.names_system = !system_name(file.source->description().coordinate_system).empty();
    if (files_.size() > 1) file.close();
  }
}

void Inputs::check_system(const File& file, const CoordinateSystem& system) {
  const std::string name = system_name(system);
  if (system_file_ == nullptr && (!name.empty() || &file == files_.data())) system_ = system;
  if (name.empty()) return;
  if (system_file_ == nullptr) system_file_ = &file;
  if (same_system(system_, system)) return;
  naming_file(input_name(file.path), [&] {
    refuse("its coordinate system, {}, is not that of {}, {}; reproject one of them", name,
           unmarked(input_name(system_file_->path)), system_name(system_));
  });
}

std::vector<std::filesystem::path> Inputs::paths() const {
  std::vector<std::filesystem::path> all;
  all.reserve(files_.size());
  for (const File& file : files_) all.push_back(file.path);
  return all;
}

std::uint64_t Inputs::known_rows() const {
  std::uint64_t rows = 0;
  for (const File& file : files_) rows = capped_sum(rows, file.rows.value_or(0));
  return rows;
}

bool Inputs::are_filtered() const {
  const ReadOptions& read = recipe_.read;
  return !read.classes.empty() || !read.drop_classes.empty() || read.returns != Returns::all ||
         read.nodata;
}

std::string Inputs::name() const {
  const std::string first = input_name(recipe_.inputs[0]);
  return recipe_.inputs.size() == 1 ? first : first + " and the rest";
}

double Inputs::share_before(std::size_t file) const {
  return file == files_.size()
             ? 1
             : static_cast<double>(files_[file].bytes_before) / static_cast<double>(bytes_);
}

Description Inputs::read(std::size_t file, PointSink& sink, const Memory& memory,
                         const Options& call) {
  std::optional<Source> reopened;
  Source& source = files_[file].source ? *files_[file].source
                                       : reopened.emplace(files_[file].path, recipe_.read, call);
  const PageShedder shedder(
      source.size() > std::max<std::uint64_t>(memory.limit() / 8, 4 << 20) ? source.mapped() : "");
  source.read(sink, call);
  note(file, source.description());
  return source.description();
}

void Inputs::note(std::size_t file, const Description& found) {
  files_[file].rows = found.rows;
  files_[file].has_z = found.has_z;
  files_[file].warnings = found.warnings;
}

void Inputs::close_files() {
  for (File& file : files_) file.close();
}

bool Inputs::has_z() const { return std::ranges::any_of(files_, &File::has_z); }

Description Inputs::description() const {
  return {.rows = known_rows(), .has_z = has_z(), .coordinate_system = system_};
}

// Hundreds of tiles may all have one flaw, which is then told once.
Warnings Inputs::warnings() const {
  Warnings warnings;
  std::vector<std::size_t> others;
  const auto warn = [&](const File& file, const std::string& cause) {
    const auto known = std::ranges::find(warnings, cause, &Warning::cause);
    if (known != warnings.end()) return void(++others[known - warnings.begin()]);
    warnings.push_back({input_name(file.path), cause});
    others.push_back(0);
  };
  const bool any_has_z = has_z();
  for (const File& file : files_) {
    for (const std::string& cause : file.warnings) warn(file, cause);
    if (file.rows == 0U) continue;
    if (any_has_z && !file.has_z) warn(file, "there is no z, which is taken as 0");
    if (system_file_ != nullptr && !file.names_system) {
      warn(file, fmt::format("no coordinate system is named, so it is taken to be {}",
                             system_name(system_)));
    }
  }
  for (std::size_t w = 0; w < warnings.size(); ++w) {
    if (others[w] > 0) warnings[w].file += " and " + counted(others[w], "more file");
  }
  if (would_be_listed(recipe_.inputs, recipe_.output)) {
    warnings.push_back(
        {recipe_.output,
         "it is in a folder of the input, where a later run would take it for points"});
  }
  return warnings;
}

void Inputs::require_heights(std::uint64_t kept, std::string_view verb) const {
  if (kept == 0) naming_file(name(), [&] { refuse("there are no points to {}", verb); });
  for (const File& file : files_) {
    if (file.rows != 0U && !file.has_z)
      naming_file(input_name(file.path), [&] { refuse("there is no z to {}", verb); });
  }
}

}  // namespace naw::io
