// The adapters, one source file each.
#pragma once

#include <naw/engine.hpp>

#include "contender.hpp"

namespace naw::bench {

/// From this size up, NAW's main rows pay for a new engine, and so for fresh memory, in each call.
inline constexpr std::size_t new_engine_size = 100'000;

/// What a table asks of NAW.
using Task = Output (*)(const Engine&, const PointSet&, const Options&);
Output delaunay_task(const Engine& engine, const PointSet& points, const Options& options);
Output hull_task(const Engine& engine, const PointSet& points, const Options& options);

Contender naw_tiled(Task task, unsigned threads);
Contender naw_reused(Task task, unsigned threads);
Contender naw_paper(Task task);

/// The same row, in a process that the kernel gives no huge pages.
Contender on_small_pages(Contender row);

/// One call of Engine::delaunay_batch, on an engine that is kept.
Contender naw_batch(unsigned threads);
/// A peer's calls, shared among threads.
Contender peer_loop(Contender peer, unsigned threads);

Contender cgal_delaunay();
Contender qhull_delaunay();
Contender shull_delaunay();
Contender sweepline_delaunay();

Contender cgal_constrained();
/// The steps of CGAL's insert_constraints, with a quicker sort.
Contender cgal_constrained_by_hand();

/// Serial greedy insertion to the set's tolerance.
Contender cgal_greedy();

Contender cgal_hull();
Contender qhull_hull();

}  // namespace naw::bench
