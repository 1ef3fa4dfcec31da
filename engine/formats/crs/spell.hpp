// Spells a system in version 1 of well-known text, the only one that a .prj file may hold.
#pragma once

#include "formats/crs/system.hpp"

namespace naw::io {

/// With the vertical system, if that can be spelt too. Empty if it would take a database, or if
/// version 1 lacks the projection.
Wkt spell_wkt1(const SystemMeaning& system, const GeoKeys& keys);

}  // namespace naw::io
