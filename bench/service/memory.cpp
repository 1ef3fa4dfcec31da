#include <array>
#include <cmath>
#include <fstream>
#include <limits>

#include <fmt/format.h>
#include <unistd.h>

#include "peers/peers.hpp"
#include "random.hpp"
#include "report/timings.hpp"
#include "service.hpp"
#include "soak.hpp"

namespace naw::bench {
namespace {

constexpr std::size_t memory_readings = 10;
constexpr std::size_t catalogue_sets = 128;
/// Mostly small sets, as in a service, and some that are large enough to be split among threads.
constexpr double least_request_points = 10;
constexpr double most_request_points = 100'000;
constexpr double size_skew = 4;
/// One request in so many has a bad set; as many are cancelled, and as many are past their
/// deadline.
constexpr std::uint64_t mishap_odds = 16;

double resident_bytes() {
  std::ifstream status("/proc/self/statm");
  double mapped_pages = 0;
  double resident_pages = 0;
  if (!(status >> mapped_pages >> resident_pages)) {
    throw std::runtime_error("cannot read /proc/self/statm");
  }
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// Makes seeded requests, and counts how they end. It allocates nothing that outlasts a request.
class Client {
 public:
  enum Ending { answered, refused, stopped, wrong };

  Client(const Engine& engine, std::uint64_t seed) : engine_(engine), random_(seed) {
    constexpr std::array names = {"ball", "terrain", "sphere"};
    for (std::size_t set = 0; set < catalogue_sets; ++set) {
      const double rank = std::pow(static_cast<double>(set + 1) / catalogue_sets, size_skew);
      const double size =
          least_request_points * std::pow(most_request_points / least_request_points, rank);
      const shapes::Shape& shape = shapes::find(names[set % names.size()]);
      catalogue_.push_back(
          {generated_workload(shape, static_cast<std::size_t>(size), 3, seed).make_set(set)});
    }
  }

  void request() { ++endings[send(catalogue_[random_.bits() % catalogue_sets])]; }

  std::array<std::size_t, 4> endings{};

 private:
  enum Mishap : std::uint64_t { bad_set, cancel, late };

  struct Entry {
    PointSet points;
    /// Of the first triangulation and the first hull, which later ones must equal.
    std::array<std::optional<std::uint64_t>, 2> prints{};
  };

  Ending send(Entry& entry) {
    const std::uint64_t mishap = random_.bits() % mishap_odds;
    const double moment = static_cast<double>(random_.bits() % 100) / 100;
    std::stop_source stop;
    Options options{.stop_token = stop.get_token()};
    if (mishap == late) options.deadline = {};
    if (mishap == cancel) {
      options.progress = [&](const naw::Progress& done) {
        if (done.fraction >= moment) stop.request_stop();
      };
    }
    double& x = entry.points.coordinates[3 * (random_.bits() % entry.points.size())];
    const double right_x = x;
    if (mishap == bad_set) x = std::numeric_limits<double>::quiet_NaN();
    const Ending ending = judge(entry, options, mishap);
    x = right_x;
    return ending;
  }

  Ending judge(Entry& entry, const Options& options, std::uint64_t mishap) {
    const bool hull = random_.bits() % 2 == 0;
    const bool submit = random_.bits() % 4 == 0;
    try {
      const std::uint64_t print = answer(entry.points, options, hull, submit);
      if (mishap == bad_set || mishap == late) return wrong;
      auto& first = entry.prints[hull ? 1 : 0];
      first = first.value_or(print);
      return first == print ? answered : wrong;
    } catch (const Error& error) {
      if (mishap == bad_set && error.code() == ErrorCode::non_finite) return refused;
      if (mishap == cancel && error.code() == ErrorCode::cancelled) return stopped;
      return mishap == late && error.code() == ErrorCode::deadline_exceeded ? stopped : wrong;
    }
  }

  [[nodiscard]] std::uint64_t answer(const PointSet& points, const Options& options, bool hull,
                                     bool submit) const {
    if (hull) {
      const Hull result =
          submit ? engine_.submit_convex_hull(SharedPoints3(points.xyz()), options).get()
                 : engine_.convex_hull(points.xyz(), options);
      return fingerprint(result.triangles());
    }
    const Triangulation result = submit ? engine_.submit_delaunay(points.xy(), options).get()
                                        : engine_.delaunay(points.xy(), options);
    return fingerprint(result.triangles());
  }

  const Engine& engine_;
  shapes::Random random_;
  std::vector<Entry> catalogue_;
};

}  // namespace

void measure_memory(const Engine& engine, std::size_t requests, std::uint64_t seed,
                    Report& report) {
  Table table{
      "Memory over mixed requests to one engine",
      {"Requests", "Answered", "Bad sets", "Stopped", "Wrong", "Resident MiB", "Retained MiB"}};
  Client client(engine, seed);
  std::size_t sent = 0;
  for (std::size_t reading = 0; reading <= memory_readings; ++reading) {
    for (; sent < requests * reading / memory_readings; ++sent) client.request();
    auto& cells = table.rows.emplace_back(1, format_count(sent));
    for (const std::size_t count : client.endings) cells.emplace_back(format_count(count));
    const auto add_bytes = [&](const char* quantity, double bytes) {
      cells.emplace_back(fmt::format("{:.1f}", bytes / 0x1p20));
      add_service_record(report, "mixed", 0, static_cast<double>(sent), quantity, bytes);
    };
    add_bytes("resident_bytes", resident_bytes());
    add_bytes("retained_bytes", static_cast<double>(engine.retained_bytes()));
  }
  if (client.endings[Client::wrong] > 0) report.passed = false;
  report.tables.push_back(std::move(table));
}

void measure_soak(const Engine& engine, std::size_t calls, std::uint64_t seed, Report& report) {
  constexpr std::size_t quarters = 4;
  Table table{fmt::format("Resident MiB over {} calls of each parallel path", format_count(calls)),
              {"Path", "Points", "First call", "A quarter", "Half", "Three quarters", "All"}};
  const auto soak = [&](const std::string& path, std::size_t points, const auto& call) {
    auto& cells = table.rows.emplace_back(1, path);
    cells.emplace_back(format_count(points));
    std::size_t made = 0;
    for (std::size_t reading = 0; reading <= quarters; ++reading) {
      for (; made == 0 || made < calls * reading / quarters; ++made) call();
      const double bytes = resident_bytes();
      cells.emplace_back(fmt::format("{:.1f}", bytes / 0x1p20));
      add_service_record(report, path, points, static_cast<double>(made), "resident_bytes", bytes);
    }
  };
  visit_parallel_paths(engine, seed, soak);
  report.tables.push_back(std::move(table));
}

}  // namespace naw::bench
