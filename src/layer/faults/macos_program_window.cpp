#include "layer/faults/program_window.hpp"

namespace vksi::layer {

// A Metal surface has only a layer, and does not lead to its window.
std::unique_ptr<ProgramWindow> find_program_window(SurfaceKind, const void*) { return nullptr; }

}  // namespace vksi::layer
