#pragma once

#include "probe/core/context.hpp"

namespace vksi {

// The worker's whole job: everything in the journal's report that is still pending.
void probe(ProbeContext& context);

}  // namespace vksi
