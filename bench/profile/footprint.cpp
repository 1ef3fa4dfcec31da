#include "footprint.hpp"

#include <cstring>
#include <fstream>
#include <stdexcept>

#include <fmt/format.h>
#include <malloc.h>
#include <naw/verify.hpp>

namespace naw::bench {
namespace {

/// A forked process starts with its resident set for its peak.
double peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  throw std::runtime_error("cannot read VmHWM in /proc/self/status");
}

/// Our own mesh is checked whole and in place: at 10^8 points there is no room for a copy.
std::string fault_in(const PointSet& points, Output output) {
  if (const auto* mesh = std::get_if<Triangulation>(&output)) {
    return verify(points.xy(), *mesh).fault;
  }
  return check_delaunay(points, std::get<std::vector<Triangle>>(std::move(output)), true);
}

/// Sends an error message, empty on success; then the usage; and then the result's fault.
void send_footprint(const Channel& parent, const Contender& contender, const PointSet& points,
                    bool check) {
  Output output;
  Usage usage;
  try {
    const double before = peak_resident_bytes();
    output = contender.prepare(points.size())(points);
    usage.peak_bytes = peak_resident_bytes() - before;
    usage.vertices = count_vertices(triangles_of(output), points.size());
  } catch (const std::exception& error) {
    return parent.send(error.what());
  }
  if (const auto* mesh = std::get_if<Triangulation>(&output)) usage.stats = mesh->stats();
  parent.send("");
  parent.send({reinterpret_cast<const char*>(&usage), sizeof usage});
  parent.send(check ? fault_in(points, std::move(output)) : "");
}

}  // namespace

Footprint measure_footprint(const Contender& contender, const PointSet& points, bool check,
                            double timeout) {
  if (!contender.prepare) return {Status::not_run, "absent"};
  malloc_trim(0);  // The child could otherwise reuse resident pages that we have freed.
  Process process([&](const Channel& parent) { send_footprint(parent, contender, points, check); });
  const Channel& child = process.channel();
  if (!child.wait(timeout)) {
    return {Status::timed_out, fmt::format("stopped after {:g} s", timeout)};
  }
  const auto error = child.receive();
  if (error && !error->empty()) return {Status::failed, *error};
  const auto bytes = child.receive();
  if (!bytes) return {Status::failed, process.stop()};
  const auto fault = child.receive();
  if (!fault) return {Status::failed, "the check of its result " + process.stop()};

  Usage usage;
  std::memcpy(&usage, bytes->data(), sizeof usage);
  if (!check) return {Status::unchecked, {}, usage};
  return {fault->empty() ? Status::right : Status::wrong, *fault, usage};
}

}  // namespace naw::bench
