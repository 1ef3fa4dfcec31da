#pragma once

#include "report.hpp"

namespace naw::bench {

/// The cores that this process may run on.
unsigned usable_cores();

/// The processor, memory, system and build.
Facts machine_facts();

}  // namespace naw::bench
