#include "pipeline/cloud/systems.hpp"

#include "formats/crs/compare.hpp"
#include "formats/crs/proj.hpp"
#include "formats/fault.hpp"

namespace naw::io {

void CloudSystem::add(const std::string& file, const CoordinateSystem& system) {
  if (seen_records_.empty()) undefined_ = system;
  if (!seen_records_.insert(record_key(system)).second) return;
  const SystemMeaning meaning = meaning_of(system);
  if (!meaning.is_defined) return;
  const std::string name = system_name(system);
  bool is_distinct = true;
  for (const Named& other : distinct_) {
    const std::string other_name = system_name(other.system);
    const SystemMeaning other_meaning = meaning_of(other.system);
    const Likeness likeness = compare_systems(other.system, system);
    naming_file(file, [&] {
      if (likeness == Likeness::unknown) {
        refuse("to compare its coordinate system, {}, with that of {}, {}, {}", name,
               unmarked(other.file), other_name, proj_is_absent);
      }
      if (likeness == Likeness::same) return;
      refuse("its coordinate system, {}, is not that of {}, {}{}; reproject one of them", name,
             unmarked(other.file), other_name,
             likeness == Likeness::other_heights ? ": their heights differ in unit or datum" : "");
    });
    if (name == other_name && meaning.has_vertical() == other_meaning.has_vertical() &&
        meaning.z_unit == other_meaning.z_unit)
      is_distinct = false;
  }
  if (is_distinct) distinct_.push_back({file, system});
}

}  // namespace naw::io
