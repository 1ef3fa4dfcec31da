#pragma once

#include "pipeline/lines/linework.hpp"

namespace naw::io {

/// Gives the vertices of an arrangement their heights, and picks the pieces to keep. `rim` is the
/// file among them that holds the hull of `ground`, which may be null.
SettledLines settle(const Arrangement& lines, const NamedLines* rim, const Ground* ground,
                    const Context& context);

}  // namespace naw::io
