#include "probe/surfaces/window_surface.hpp"

namespace vksi {

WindowSurface::WindowSurface(Gpu& its_gpu, const Desktop& desktop, SurfaceKind host, Extent size)
    : gpu(its_gpu), desktop_(desktop), host_(host), size_(size), place_(its_gpu.context.place()) {
    open();
}

void WindowSurface::open() {
    gpu.context.announce(Step::open_window);
    window_ = desktop_.open(host_, size_);
    surface = window_->create_surface(gpu.instance.vk, gpu.instance.handle, gpu.handle);
    owned_.add([this] {
        const ScopedPlace within(gpu.context, place_);
        gpu.instance.vk.DestroySurfaceKHR.release(gpu.instance.handle, surface, nullptr);
    });
}

void WindowSurface::replace() {
    const ScopedPlace within(gpu.context, place_);
    owned_.clear();
    open();
    if (find_presenting_families().empty())
        throw Unavailable(ReasonCode::cannot_present, "the GPU can no longer present to this kind of window");
}

std::vector<uint32_t> WindowSurface::find_presenting_families() {
    std::vector<uint32_t> families;
    for (uint32_t family = 0; family < gpu.queue_families.size(); ++family) {
        VkBool32 supported = VK_FALSE;
        gpu.instance.vk.GetPhysicalDeviceSurfaceSupportKHR(gpu.handle, family, surface, &supported);
        if (supported != VK_FALSE) families.push_back(family);
    }
    const auto draws = [&](uint32_t family) {
        return (gpu.queue_families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT) != 0;
    };
    if (!families.empty()) queue_family = families.front();
    const auto drawing = std::ranges::find_if(families, draws);
    if (drawing != families.end()) queue_family = *drawing;
    return families;
}

std::optional<Extent> WindowSurface::window_size() { return window(Step::read_window_size).size(); }

Window& WindowSurface::window(Step step) {
    gpu.context.announce(step);
    return *window_;
}

}  // namespace vksi
