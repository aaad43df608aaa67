#pragma once

#include "probe/core/context.hpp"

namespace vksi {

// The worker's whole job: everything in the context's report that is still pending. On each surface of each GPU it
// makes the queries, creates the swapchains of the matrix, checks their pictures, and plays the scenarios.
void probe(ProbeContext& context);

}  // namespace vksi
