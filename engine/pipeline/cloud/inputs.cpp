#include "pipeline/cloud/inputs.hpp"

#include <algorithm>
#include <numeric>

#include "formats/crs/definition.hpp"
#include "formats/readers/binary.hpp"
#include "pipeline/cloud/cropper.hpp"
#include "pipeline/recipe/paths.hpp"

namespace naw::io {

void Inputs::File::close() {
  if (source && path != "-" && !source->mapped().empty()) source.reset();
}

void Inputs::list() {
  if (recipe_.inputs.empty()) refuse_argument("there is no input");
  listing_ = list_cloud(recipe_);
  for (const ListedFile& file : listing_.files) files_.push_back({file.path});
}

void Inputs::stand_in(std::unique_ptr<Source> vertices) {
  listing_.files = {{vertices->name()}};
  files_.push_back({vertices->name(), std::move(vertices)});
}

void Inputs::open(const Options& call) {
  for (const File& file : files_) refuse_overwriting(file.path, recipe_.output);
  for (const std::filesystem::path& list : listing_.lists) refuse_overwriting(list, recipe_.output);
  for (std::size_t f = 0; f < files_.size(); ++f) {
    detail::throw_if_stopped(call);
    File& file = files_[f];
    if (!file.source) file.source = std::make_unique<Source>(file.path, recipe_.read, call);
    file.bytes = file.source->size();
    if (recipe_.trust_bounds) file.nodes = file.source->nodes(call);
    note(f, file.source->description());
    constexpr std::size_t shortest_row = std::string_view("0 0\n").size();
    most_rows_ = capped_sum(most_rows_, file.rows.value_or(file.source->size() / shortest_row + 1));
    fields_.add(file.source->description().fields);
    const CoordinateSystem system = system_of(file, listing_.files[f].system);
    file.names_system = meaning_of(system).is_defined;
    system_.add(input_name(file.path), system);
    if (files_.size() > 1) file.close();
  }
  sum_bytes();
}

void Inputs::share_system_with(Inputs& other) {
  const CoordinateSystem own = system_.record();
  system_.add(other.name(), other.system_.record());
  other.system_.add(name(), own);
}

void Inputs::sum_bytes() {
  bytes_ = 0;
  for (File& file : files_) file.bytes_before = std::exchange(bytes_, bytes_ + file.bytes + 1);
}

const CoordinateSystem& Inputs::system_called(const std::string& name) {
  const auto [known, is_new] = named_systems_.try_emplace(name);
  if (is_new) known->second = system_named(name);
  return known->second;
}

CoordinateSystem Inputs::system_of(File& file, const std::string& listed_system) {
  CoordinateSystem own = file.source->description().coordinate_system;
  if (!meaning_of(own).is_defined && !listed_system.empty()) own = system_called(listed_system);
  if (recipe_.crs.empty()) return own;
  const CoordinateSystem& assigned = system_called(recipe_.crs);
  const SystemMeaning meaning = meaning_of(own);
  const bool is_beside = file.source->description().system_is_beside;
  // An earlier run may have left that .prj file for its own grid.
  const bool is_outputs =
      is_beside && std::filesystem::path(file.path).replace_extension() ==
                       std::filesystem::path(recipe_.output).replace_extension();
  if (!meaning.is_defined || is_outputs) return assigned;
  const auto [known, is_new] = likeness_to_assigned_.try_emplace(record_key(own));
  if (is_new) known->second = compare_systems(own, assigned);
  if (known->second != Likeness::same) {
    file.overruled_crs = fmt::format("{} names its coordinate system, {}, so `crs` does not apply",
                                     is_beside ? "its .prj file" : "it", system_name(own));
  }
  const bool gains_heights = !meaning.has_vertical() && meaning_of(assigned).has_vertical();
  return known->second == Likeness::same && gains_heights ? assigned : own;
}

std::vector<std::filesystem::path> Inputs::paths() const {
  std::vector<std::filesystem::path> all;
  all.reserve(listing_.files.size());
  for (const ListedFile& file : listing_.files) all.push_back(file.path);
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
         read.nodata || is_narrowed_;
}

std::string Inputs::name() const {
  const std::string first =
      input_name(recipe_.inputs.empty() ? recipe_.breaklines.at(0) : recipe_.inputs[0]);
  return recipe_.inputs.size() <= 1 ? first : first + " and the rest";
}

double Inputs::share_before(std::size_t file) const {
  return file == files_.size()
             ? 1
             : static_cast<double>(files_[file].bytes_before) / static_cast<double>(bytes_);
}

Description Inputs::decode(File& file, std::span<const std::size_t> nodes, PointSink& sink,
                           const Memory& memory, const Options& call, const GroundSink* ground) {
  Options within_limit = call;
  within_limit.memory_limit = memory.ceiling();
  std::optional<Source> reopened;
  Source& source =
      file.source ? *file.source : reopened.emplace(file.path, recipe_.read, within_limit);
  const PageShedder shedder(
      source.size() > std::max<std::uint64_t>(memory.limit() / 8, 4 << 20) ? source.mapped() : "");
  source.read(sink, call, nodes, ground);
  return source.description();
}

Description Inputs::read(std::size_t file, PointSink& sink, const Memory& memory,
                         const Options& call, const GroundSink* ground) {
  File& input = files_[file];
  Cropper cropper(scope_.kept, sink);
  const std::vector<Shared<const Row>> decoded = std::exchange(input.decoded, {});
  if (!decoded.empty() && std::ranges::none_of(decoded, &Shared<const Row>::empty)) {
    cropper.take_all(decoded, call);
    return {.rows = input.rows, .has_z = input.has_z, .warnings = input.warnings};
  }
  Description found =
      decode(input, input.chosen, is_narrowed_ ? cropper : sink, memory, call, ground);
  note(file, found);
  return found;
}

std::vector<unsigned> Inputs::classes(const Memory& memory, const Options& call) {
  std::array<std::uint8_t, 256> every_class;
  std::iota(every_class.begin(), every_class.end(), 0);
  std::array<std::atomic<bool>, every_class.size()> is_found{};
  NoSink nowhere;
  const GroundSink all = {every_class, nowhere, &is_found};
  for (File& file : files_) decode(file, {}, nowhere, memory, call, &all);
  std::vector<unsigned> found;
  for (const std::uint8_t kind : every_class) {
    if (is_found[kind]) found.push_back(kind);
  }
  return found;
}

bool Inputs::has_nodes() const {
  return std::ranges::any_of(files_, [](const File& file) { return !file.nodes.empty(); });
}

void Inputs::read_nodes(std::size_t file, std::span<const std::size_t> nodes, PointSink& sink,
                        const Memory& memory, const Options& call) {
  File& input = files_[file];
  if (nodes[0] == NodeIndex::whole_file) nodes = {};
  Description found = decode(input, nodes, sink, memory, call);
  for (std::string& cause : found.warnings) {
    if (std::ranges::count(input.warnings, cause) == 0) input.warnings.push_back(std::move(cause));
  }
}

void Inputs::keep_decoded(std::size_t file, Shared<const Row> rows) {
  files_[file].decoded.push_back(std::move(rows));
}

void Inputs::select(const Selection& selection) {
  scope_ = selection.scope;
  is_narrowed_ = !selection.nodes.empty();
  if (!is_narrowed_ || files_.empty()) return;
  for (const auto [file, node] : selection.nodes) files_.at(file).chosen.push_back(node);
  std::erase_if(files_, [](const File& file) { return file.chosen.empty(); });
  for (File& file : files_) {
    if (file.chosen[0] == NodeIndex::whole_file) file.chosen.clear();
    if (file.chosen.empty() || file.nodes.empty()) continue;
    std::uint64_t rows = 0;
    for (const std::size_t node : file.chosen) rows += file.nodes.at(node).rows;
    file.rows = rows;
  }
  sum_bytes();
}

std::string Inputs::reading_summary() const {
  std::size_t nodes = 0, chosen = 0;
  for (const File& file : files_) {
    nodes += file.chosen.empty() ? 0 : file.nodes.size();
    chosen += file.chosen.size();
  }
  const std::string text =
      fmt::format("{} of {} read", size(), counted(listing_.files.size(), "file"));
  return chosen == 0 ? text
                     : fmt::format("{} ({} of {})", text, chosen, counted(nodes, "COPC node"));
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
  return {.rows = known_rows(),
          .has_z = has_z(),
          .coordinate_system = system_.record(),
          .fields = fields_};
}

// Hundreds of tiles may all have one flaw, which is then told once.
Warnings Inputs::warnings() const {
  // Lines have warnings of their own.
  if (recipe_.inputs.empty()) return {};
  Warnings warnings = listing_.warnings;
  std::vector<std::size_t> others(warnings.size());
  const auto warn = [&](const File& file, const std::string& cause) {
    const auto known = std::ranges::find(warnings, cause, &Warning::cause);
    if (known != warnings.end()) return void(++others[known - warnings.begin()]);
    warnings.push_back({input_name(file.path), cause});
    others.push_back(0);
  };
  const bool any_has_z = has_z();
  const std::string system = system_name(system_.record());
  for (const File& file : files_) {
    for (const std::string& cause : file.warnings) warn(file, cause);
    if (file.rows == 0U) continue;
    if (any_has_z && !file.has_z) warn(file, "there is no z, which is taken as 0");
    if (!system.empty() && !file.names_system)
      warn(file, fmt::format("no coordinate system is named, so it is taken to be {}", system));
    if (!file.overruled_crs.empty()) warn(file, file.overruled_crs);
  }
  for (std::size_t w = 0; w < warnings.size(); ++w) {
    if (others[w] > 0) warnings[w].file += " and " + counted(others[w], "more file");
  }
  if (scope_.untrue_file != Selection::no_file) {
    warnings.push_back({input_name(files_.at(scope_.untrue_file).path),
                        "it has points outside the box that it states, so all files are read, in "
                        "spite of `trust_bounds`"});
  }
  if (would_list_output(recipe_, listing_)) {
    warnings.push_back(
        {recipe_.output,
         "it is in a folder of the input, where a later run would take it for points"});
  }
  return warnings;
}

void Inputs::require_heights(std::uint64_t kept, std::string_view verb) const {
  if (kept == 0 && !is_narrowed_)
    naming_file(name(), [&] { refuse("there are no points to {}", verb); });
  require_z(verb);
}

void Inputs::require_z(std::string_view verb) const {
  for (const File& file : files_) {
    if (file.rows != 0U && !file.has_z)
      naming_file(input_name(file.path), [&] { refuse("there is no z to {}", verb); });
  }
}

}  // namespace naw::io
