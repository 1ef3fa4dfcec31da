// The steps that give each part the very triangles of one triangulation of the whole cloud.
// Breaklines and shores go whole to every one of them.
#pragma once

#include <naw/pipeline.hpp>

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// Saves the marked points of the input, as the entry of a zone.
void save_marked(const Part& part, const Marks& marks, Entry<NumberedPoint> entry, std::size_t zone,
                 Context& context);

/// Whether the lines may need the surface of the points alone: to be draped on, or cut at its hull.
bool needs_draping(const Plan& plan);
/// Upwards, if so: a zone passes on the points that may give them heights.
void sift_for_draping(Plan& plan, std::size_t zone);
/// Then those of the whole plane have the same hull as all the points, and the same triangles under
/// the lines.
std::shared_ptr<const Linework> drape_lines(Plan& plan);

/// Upwards: a zone passes on its frontier. Parts need true triangles up to `margin` beyond them.
/// A part's vertices are counted when it is finished, or here if it `is_left_unfinished`.
void find_frontier(Plan& plan, std::size_t zone, double margin, bool is_left_unfinished);
/// Downwards: a zone tells its halves which outer points matter in them.
void find_halos(Plan& plan, std::size_t zone, double margin);
/// Then a part with its halo has the surface of all the points.
Surface full_surface(Plan& plan, std::size_t part);
/// Or only its first step, as triangulate() gives it.
Surface triangulate_part(Plan& plan, std::size_t part);

/// Once the parts have been simplified, the last two steps are taken again for the kept points.
void find_kept_frontier(Plan& plan, std::size_t zone, double margin);
void find_kept_halos(Plan& plan, std::size_t zone, double margin);

/// The surface that a product is made of: simplified and clipped, if the recipe asks for that.
Surface final_surface(Plan& plan, std::size_t part, double margin);

/// Once that is done: fills in the report's counts, and starts its summary.
void count_surface(const Plan& plan, Report& report);

}  // namespace naw::io
