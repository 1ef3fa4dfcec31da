#include "pipeline/cloud/parts.hpp"

#include <algorithm>

#include "formats/fault.hpp"

namespace naw::io {
namespace {

constexpr Entry<Zone> zones_entry = {"zones"};
/// So that the step of a zone need not open a file for each input.
constexpr Entry<Spilled> all_spilled_entry = {"inputs"};
/// The same, before the points get new heights.
constexpr Entry<Spilled> unchanged_entry = {"unchanged"};
/// An input's warnings, each ended by a NUL.
constexpr Entry<char> warnings_entry = {"warnings"};

constexpr std::string_view points_of_part = "points of a part and its halo";

/// Fills the part from its point `first` on.
void put_points(std::span<const NumberedPoint> points, const Part& part, std::size_t first) {
  for (const auto& [point, row] : points) {
    part.points[first] = point;
    part.rows[first++] = row;
  }
}

}  // namespace

// A reader hands on two sets of rows: those that pass the filters, and those of the ground's
// classes. A product takes the first, and may pass the second to its `ground`. The ground itself,
// whose recipe names the classes, takes only the second.
Description Parts::read_input(std::size_t input, PointSink& sink, const Options& call,
                              const GroundSink* ground) {
  const std::vector<std::uint8_t>& classes = context_.recipe.ground;
  if (classes.empty()) return inputs_.read(input, sink, context_.memory, call, ground);
  NoSink others;
  const GroundSink own = {classes, sink};
  return inputs_.read(input, others, context_.memory, call, &own);
}

void Parts::adopt(const PointCollector& collector) {
  total_ = collector.tally();
  if (collector.is_full()) return;
  total_.box = total_.box.joined(inputs_.scope().box);
  zones_.resize(1);
  held_ = collector.finish(context_);
}

void Parts::collect(std::string_view whole, Parts* ground) {
  // A refusal gives the count, so then the reading goes on to the end.
  std::stop_source stop;
  const std::stop_callback pass_on(context_.stages.quiet().stop_token,
                                   [&] { stop.request_stop(); });
  PointCollector collector(inputs_.known_rows(), context_.memory.most_points(),
                           whole.empty() ? stop : std::stop_source());
  std::optional<PointCollector> of_ground;
  std::optional<GroundSink> to_ground;
  if (ground != nullptr) {
    of_ground.emplace(inputs_.known_rows(), ground->context_.memory.most_points(),
                      std::stop_source());
    to_ground.emplace(GroundSink{ground->context_.recipe.ground, *of_ground});
  }
  try {
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      Options call = context_.stages.call(inputs_.share_before(i), inputs_.share_before(i + 1));
      call.stop_token = stop.get_token();
      read_input(i, collector, call, to_ground ? &*to_ground : nullptr);
      collector.next_input();
      if (of_ground) of_ground->next_input();
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::cancelled || !collector.is_full()) throw;
  }
  detail::throw_if_stopped(context_.stages.quiet());
  adopt(collector);
  if (!held_) return;
  inputs_.close_files();
  if (ground != nullptr) ground->adopt(*of_ground);
}

bool Parts::read_at_once(std::string_view whole, Parts* ground) {
  const bool has_been_read = held_ || total_.kept > 0;
  const bool is_filtered = inputs_.are_filtered() || !context_.recipe.ground.empty();
  const std::uint64_t least_points = is_filtered ? 0 : inputs_.known_rows();
  if (least_points > context_.memory.most_points()) return hold_or_refuse(least_points, whole);
  if (!has_been_read) collect(whole, ground);
  return hold_or_refuse(total_.kept, whole);
}

bool Parts::keep_if_room(std::string_view whole) {
  if (total_.kept > context_.memory.most_points()) {
    held_.reset();
    zones_.clear();
  }
  return hold_or_refuse(total_.kept, whole);
}

bool Parts::hold_or_refuse(std::uint64_t points, std::string_view whole) {
  Memory& memory = context_.memory;
  memory.hold(memory.need(points));
  if (held_ || whole.empty()) return held_.has_value();
  naming_file(inputs_.name(), [&] { check_point_count(points); });
  memory.refuse(fmt::format("{} cannot be made in parts, and for {} points it", whole, points),
                memory.need(points));
}

void Parts::bin(std::size_t input) {
  context_.store.use_disk();
  SpillWriter writer(context_, input, Spilling::as_read);
  detail::Resources resources = detail::resources_here();
  std::optional<detail::Arena> fewer_threads;
  if (detail::threads_here() > writer.most_threads()) {
    resources.arena = &fewer_threads.emplace(writer.most_threads());
    resources.threading = detail::Resources::by_size;
  }
  const detail::Loan loan(resources);
  const Description found = read_input(input, writer, context_.stages.call());
  std::vector<char> warnings;
  for (const std::string& cause : found.warnings)
    warnings.insert(warnings.end(), cause.c_str(), cause.c_str() + cause.size() + 1);
  context_.store.save(warnings_entry, input, std::move(warnings));
  writer.finish(found);
}

void Parts::recall_inputs() {
  load_spilled(context_.recipe.above_ground ? Spilling::changed : Spilling::as_read);
}

void Parts::load_spilled(Spilling spilling) {
  spilled_.clear();
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Spilled& input =
        spilled_.emplace_back(context_.store.load_one(spilled_entry, key_of(i, spilling)));
    Description found{.rows = input.tally.rows, .has_z = input.has_z != 0};
    std::string cause;
    for (const char letter : context_.store.load(warnings_entry, i)) {
      if (letter == '\0') {
        found.warnings.push_back(std::exchange(cause, {}));
      } else {
        cause += letter;
      }
    }
    inputs_.note(i, found);
  }
  sum_inputs();
}

void Parts::sum_inputs() {
  total_ = {.box = inputs_.scope().box};
  for (const Spilled& input : spilled_) total_.add(input.tally, total_.rows);
}

void Parts::prepare_change() {
  if (held_) return;
  load_spilled(Spilling::as_read);
  context_.store.save(unchanged_entry, 0, spilled_);
}

void Parts::recall_change() {
  if (!spilled_.empty()) return;
  const auto spilled = context_.store.load(unchanged_entry, 0);
  spilled_.assign(spilled.begin(), spilled.end());
  sum_inputs();
}

void Parts::change_heights(const Rectangle& area, std::size_t index, ChangeHeights change) {
  if (held_) {
    change_in_memory(*held_, area, context_.memory, change);
  } else {
    save_changed_heights(context_, spilled_, area, index, change);
  }
}

void Parts::finish_change() {
  using Box = detail::Box<3>;
  const std::span<const Row> points = held_->points;
  std::vector<Box> boxes(detail::Job::chunk_count(points.size()));
  context_.run_job(points.size(), [&](const detail::Job& job) {
    job.for_chunks(points.size(), [&](std::size_t begin, std::size_t end) {
      boxes[begin / detail::Job::chunk] = Box::around(&points[begin], end - begin);
    });
  });
  total_.box = Box::empty();
  for (const Box& box : boxes) total_.box = total_.box.joined(box);
}

void Parts::spill_changed(std::size_t input, std::span<const Zone> other_zones) {
  SpillWriter writer(context_, input, Spilling::changed);
  read_changed_rows(context_.store, spilled_, input, other_zones, writer);
  writer.finish({.rows = spilled_[input].tally.rows, .has_z = spilled_[input].has_z != 0});
}

void Parts::cut() {
  inputs_.close_files();
  zones_.assign(1, Zone{});
  if (context_.needs.is_cut) cut_by_samples();
  context_.store.save(all_spilled_entry, 0, spilled_);
  context_.store.save(zones_entry, 0, zones_);
}

void Parts::cut_by_samples() {
  const Memory& memory = context_.memory;
  Samples samples(memory);
  for (std::size_t i = 0; i < spilled_.size(); ++i) {
    samples.thin_to(spilled_[i].sample_weight);
    for (const Samples::Sample& sample :
         context_.store.load(samples_entry, key_of(i, spilled_[i].spilling)))
      samples.add(sample);
  }
  // With fewer samples than this, a part might turn out far larger than was meant.
  constexpr std::uint64_t least_samples = 64;
  memory.require(memory.need(least_samples * samples.weight),
                 fmt::format("cutting {} points into parts", total_.kept));
  std::vector<detail::Point2> places(samples.list.size());
  std::ranges::transform(samples.list, places.begin(), &Samples::Sample::place);
  zones_ = cut_zones(places, samples.weight, memory.part_points());
  for (const std::size_t part : leaves()) {
    const std::uint64_t points = zones_[part].points;
    memory.require(memory.need(points),
                   fmt::format("taking {} or so points that share one x and y at once", points),
                   memory.need(total_.rows));
  }
}

void Parts::recall_zones() {
  if (!zones_.empty()) return;
  const auto spilled = context_.store.load(all_spilled_entry, 0);
  const auto zones = context_.store.load(zones_entry, 0);
  spilled_.assign(spilled.begin(), spilled.end());
  zones_.assign(zones.begin(), zones.end());
  sum_inputs();
}

std::vector<std::size_t> Parts::leaves() const {
  std::vector<std::size_t> found;
  for (std::size_t z = 0; z < zones_.size(); ++z) {
    if (zones_[z].is_part()) found.push_back(z);
  }
  return found;
}

Part Parts::empty_part(std::size_t zone, std::size_t own, std::span<const NumberedPoint> halo,
                       std::string_view what) const {
  const Memory& memory = context_.memory;
  const std::size_t size = own + halo.size();
  const bool has_strip = !context_.recipe.clip.empty() && context_.needs.cuts_at_clip;
  const std::string task = fmt::format("taking at once {} {}{}", size, what,
                                       has_strip ? ", with those along the edge of `clip`," : "");
  check_point_count(size);
  const std::size_t spilled = zones_[zone].is_part() ? own : 0;
  memory.require_room_for_part(spilled, size - spilled, task, memory.need(total_.rows));
  Part part{zones_[zone].area,
            Shared<Row>::of_size(size),
            Shared<std::uint64_t>::of_size(size),
            own,
            size,
            total_.rows};
  put_points(halo, part, own);
  return part;
}

Part Parts::part_of(std::size_t zone, std::span<const NumberedPoint> own,
                    std::span<const NumberedPoint> halo, std::string_view what) const {
  Part part = empty_part(zone, own.size(), halo, what);
  put_points(own, part, 0);
  return part;
}

Depths Parts::depths_of(std::size_t part, double margin) const {
  return depths_of_spills(context_, spilled_, zones_.at(part), margin);
}

Part Parts::load_shallow(std::size_t part, const Depths& depths) const {
  std::vector<NumberedPoint> stand_ins;
  for (const auto& [x, y] : depths.stand_ins()) stand_ins.push_back({{x, y, 0}, 0});
  return read_spills(context_, spilled_, zones_.at(part), &depths, [&](std::size_t own) {
    return empty_part(part, own, stand_ins, points_of_part);
  });
}

Part Parts::load(std::size_t zone, const Sieve& sieve, bool with_halo) const {
  if (held_) return *held_;
  const Store& store = context_.store;
  Shared<const NumberedPoint> halo;
  if (with_halo && zone > 0) halo = store.load(sieve.halo, zone);
  if (zones_.at(zone).is_part()) {
    return read_spills(context_, spilled_, zones_[zone], nullptr, [&](std::size_t own) {
      return empty_part(zone, own, halo, points_of_part);
    });
  }

  const Stored<NumberedPoint> low = store.open(sieve.entry, zones_[zone].first_half);
  const Stored<NumberedPoint> high = store.open(sieve.entry, zones_[zone].first_half + 1);
  Part part = empty_part(zone, low.size() + high.size(), halo, sieve.what);
  std::vector<NumberedPoint> both(part.own);
  std::ranges::merge(low.all(), high.all(), both.begin(), {}, &NumberedPoint::row,
                     &NumberedPoint::row);
  put_points(both, part, 0);
  return part;
}

VertexList Parts::every_row() const {
  if (held_) return vertices_of(held_->points, {held_->rows}, total_.rows);
  const auto runs = [this](TakeVertices take) {
    for (std::size_t i = 0; i < spilled_.size(); ++i)
      read_spilled_rows(context_.store, spilled_, i, take);
  };
  return {total_.rows, runs, total_.first.point};
}

}  // namespace naw::io
