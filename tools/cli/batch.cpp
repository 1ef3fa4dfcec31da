// naw batch. One thread reads, the engine computes, and the calling thread writes, in input order.
#include <unistd.h>
#include <future>

#include "batch_plan.hpp"
#include "interruption.hpp"
#include "job.hpp"
#include "json_lines.hpp"
#include "mesh_output.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

/// Beside one file for each computing thread: the one being read, and the one being written.
constexpr std::size_t files_in_transfer = 2;

using SharedCloud = std::shared_ptr<const io::Cloud>;

/// A file that has been read and submitted. If the read failed, the future holds that error.
template <class T>
struct Submitted {
  SharedCloud cloud;
  std::future<T> result;
};

/// Reads and submits files on a thread of its own, a bounded number ahead of the writer.
template <class T>
class ReadAhead {
 public:
  using Read = std::function<io::Cloud(const std::string&)>;
  using Submit = std::function<std::future<T>(const SharedCloud&)>;

  ReadAhead(std::span<const BatchFile> files, Read read, Submit submit, std::size_t in_flight)
      : read_file_(std::move(read)), submit_(std::move(submit)), slots_(in_flight) {
    reader_ = std::jthread([this, files](const std::stop_token& stop) { read_all(files, stop); });
  }

  /// Waits for the next file, which counts as in flight until pop().
  Submitted<T> take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return read_ > written_; });
    return std::move(slots_[written_ % slots_.size()]);
  }

  void pop() {
    const std::lock_guard lock(mutex_);
    ++written_;
    changed_.notify_all();
  }

 private:
  Submitted<T> read_one(const std::string& path) const {
    try {
      const auto cloud = std::make_shared<const io::Cloud>(read_file_(path));
      return {cloud, submit_(cloud)};
    } catch (...) {
      std::promise<T> failure;
      failure.set_exception(std::current_exception());
      return {nullptr, failure.get_future()};
    }
  }

  void read_all(std::span<const BatchFile> files, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    for (const BatchFile& file : files) {
      changed_.wait(lock, stop, [&] { return read_ - written_ < slots_.size(); });
      if (stop.stop_requested()) return;
      lock.unlock();
      Submitted<T> submitted = read_one(file.input);
      lock.lock();
      slots_[read_++ % slots_.size()] = std::move(submitted);
      changed_.notify_all();
    }
  }

  Read read_file_;
  Submit submit_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  /// A ring, in which files written_ to read_ - 1 are in flight.
  std::vector<Submitted<T>> slots_;
  std::size_t read_ = 0;
  std::size_t written_ = 0;
  std::jthread reader_;
};

/// A pipe may block for good, so it does not get to hold one of the engine's threads.
io::Cloud read_in(const Engine& engine, const std::string& path, const io::ReadOptions& options) {
  io::Cloud cloud;
  const auto read = [&] { cloud = io::read(path, options); };
  regular_file_id(path, STDIN_FILENO) ? engine.execute(read) : read();
  return cloud;
}

Tin writable(const Engine& engine, const Triangulation& mesh, const io::Cloud& cloud,
             const TinArgs& args) {
  Tin tin;
  engine.execute([&] { tin = make_tin(mesh, cloud, args); });
  return tin;
}

HullResult writable(const Engine&, const Hull& hull, const io::Cloud&, const TinArgs&) {
  return {hull};
}

JsonObject record_of(const BatchFile& file, std::string_view status) {
  return JsonObject().text("input", file.input).text("output", file.output).text("status", status);
}

template <class T>
JsonObject success_record(const BatchFile& file, const io::Cloud& cloud, const T& result) {
  JsonObject record = record_of(file, "ok");
  record.count("points", result.representatives().size())
      .count("skipped", result.skipped_count())
      .count("triangles", result.triangles().size())
      .number("dimension", result.dimension())
      .count("axes", cloud.has_z ? 3 : 2);
  if constexpr (std::is_same_v<T, HullResult>) {
    record.number("area", result.area()).number("volume", result.volume());
  }
  return record.number("compute_s", result.stats().total().count());
}

/// One line that starts with the input's name.
std::string failure_text(const BatchFile& file, const std::exception& error) {
  const bool no_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const std::string reason = no_memory ? "out of memory" : error.what();
  return reason.starts_with(file.input + ":") ? reason : file.input + ": " + reason;
}

class Batch {
 public:
  Batch(const BatchArgs& args, std::span<const BatchFile> files)
      : args_(args), files_(files), report_(args.report) {
    if (args.report == "-" && isatty(STDOUT_FILENO) != 0) progress_.hide();
    progress_.advance(0);
  }

  void run(const Engine& engine) {
    if (args_.hull) {
      run_pipeline<Hull>(engine, [&](const SharedCloud& cloud) {
        return engine.submit_convex_hull(SharedPoints3(Points3(cloud->points), cloud),
                                         options_for(*cloud));
      });
    } else {
      run_pipeline<Triangulation>(engine, [&](const SharedCloud& cloud) {
        return engine.submit_delaunay(SharedPoints2(Points2(cloud->points), cloud),
                                      options_for(*cloud));
      });
    }
    if (stopped()) return;
    const std::string all = counted(files_.size(), "file");
    if (failures_ > 0)
      throw std::runtime_error(std::to_string(failures_) + " of " + all + " failed");
    progress_.finish(all + ", " + counted(points_, "point") + ", " +
                     counted(triangles_, "triangle"));
  }

 private:
  [[nodiscard]] Options options_for(const io::Cloud& cloud) const {
    Options options = engine_options(args_.job, cloud);
    options.stop_token = interruption_.stop().get_token();
    return options;
  }

  [[nodiscard]] bool stopped() const { return interruption_.stop().stop_requested(); }

  template <class T>
  void run_pipeline(const Engine& engine, const typename ReadAhead<T>::Submit& submit) {
    const auto read = [&](const std::string& path) {
      return read_in(engine, path, args_.job.read);
    };
    ReadAhead<T> ahead(files_, read, submit, engine.threads() + files_in_transfer);
    try {
      for (std::size_t index = 0; index < files_.size() && !stopped(); ++index) {
        deliver(engine, files_[index], ahead.take());
        ahead.pop();
        progress_.advance(static_cast<double>(index + 1) / static_cast<double>(files_.size()));
      }
    } catch (...) {
      interruption_.stop().request_stop();
      throw;
    }
  }

  /// A signal never comes between a file and its line in the report.
  template <class T>
  void deliver(const Engine& engine, const BatchFile& file, Submitted<T> submitted) {
    submitted.result.wait();
    const auto held = interruption_.hold();
    JsonObject record;
    try {
      // If the read failed there is no cloud, and this throws.
      const T computed = submitted.result.get();
      const auto result = writable(engine, computed, *submitted.cloud, args_.tin);
      io::WriteOptions options = with_warnings(args_.write, progress_);
      options.stop_token = interruption_.stop().get_token();
      engine.execute([&] { write_result(file.output, options, *submitted.cloud, result); });
      points_ += submitted.cloud->points.size();
      triangles_ += result.triangles().size();
      record = success_record(file, *submitted.cloud, result);
    } catch (const std::exception& error) {
      if (stopped()) return;
      ++failures_;
      const std::string text = failure_text(file, error);
      progress_.say("naw: " + text);
      record = record_of(file, "failed").text("error", text);
    }
    report_.append(record);
  }

  const BatchArgs& args_;
  std::span<const BatchFile> files_;
  JsonLines report_;
  Interruption interruption_;
  Progress progress_{{"batch"}};
  std::size_t failures_ = 0;
  std::size_t points_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace

void run(const BatchArgs& args) {
  const std::vector<BatchFile> files = plan_batch(args);
  std::error_code error;
  std::filesystem::create_directories(args.folder, error);
  if (error) throw std::system_error(error, args.folder + ": cannot make the folder");
  Batch batch(args, files);
  with_engine(args.job.threads, [&](const Engine& engine) { batch.run(engine); });
}

}  // namespace naw::cli
