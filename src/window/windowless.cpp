// Headless and display surfaces, which need no window system.

#include "window/window.hpp"

namespace vksi {
namespace {

class Headless final : public Window {
  public:
    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        const VkHeadlessSurfaceCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        vk.CreateHeadlessSurfaceEXT(instance, &info, nullptr, &surface);
        return surface;
    }
};

// The first display, plane and mode that go together.
class DisplayPlane final : public Window {
  public:
    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice gpu) override {
        const auto displays = vk.GetPhysicalDeviceDisplayPropertiesKHR.list<VkDisplayPropertiesKHR>(gpu);
        if (displays.empty()) throw Unavailable(ReasonCode::no_display, "the GPU lists no display");
        const auto planes = vk.GetPhysicalDeviceDisplayPlanePropertiesKHR.list<VkDisplayPlanePropertiesKHR>(gpu);
        for (const VkDisplayPropertiesKHR& display : displays) {
            for (uint32_t plane = 0; plane < planes.size(); ++plane) {
                if (planes[plane].currentDisplay && planes[plane].currentDisplay != display.display) continue;
                std::optional<VkDisplaySurfaceCreateInfoKHR> info = describe(vk, gpu, display, plane);
                if (!info) continue;
                info->planeStackIndex = planes[plane].currentStackIndex;
                VkSurfaceKHR surface = VK_NULL_HANDLE;
                vk.CreateDisplayPlaneSurfaceKHR(instance, &*info, nullptr, &surface);
                return surface;
            }
        }
        throw Unavailable(ReasonCode::no_display, "no plane and mode can show the GPU's display");
    }

  private:
    static uint32_t lowest_bit(uint32_t bits) { return bits & (~bits + 1); }

    static std::optional<VkDisplaySurfaceCreateInfoKHR> describe(const InstanceCalls& vk, VkPhysicalDevice gpu,
                                                                 const VkDisplayPropertiesKHR& display,
                                                                 uint32_t plane) {
        if (!contains(vk.GetDisplayPlaneSupportedDisplaysKHR.list<VkDisplayKHR>(gpu, plane), display.display))
            return std::nullopt;
        const auto modes = vk.GetDisplayModePropertiesKHR.list<VkDisplayModePropertiesKHR>(gpu, display.display);
        if (modes.empty() || !modes.front().displayMode) return std::nullopt;
        VkDisplayPlaneCapabilitiesKHR capabilities{};
        vk.GetDisplayPlaneCapabilitiesKHR(gpu, modes.front().displayMode, plane, &capabilities);
        if (capabilities.supportedAlpha == 0 || display.supportedTransforms == 0) return std::nullopt;
        return VkDisplaySurfaceCreateInfoKHR{
            .sType = VK_STRUCTURE_TYPE_DISPLAY_SURFACE_CREATE_INFO_KHR,
            .displayMode = modes.front().displayMode,
            .planeIndex = plane,
            .transform = static_cast<VkSurfaceTransformFlagBitsKHR>(lowest_bit(display.supportedTransforms)),
            .globalAlpha = 1,
            .alphaMode = static_cast<VkDisplayPlaneAlphaFlagBitsKHR>(lowest_bit(capabilities.supportedAlpha)),
            .imageExtent = modes.front().parameters.visibleRegion};
    }
};

class Windowless final : public WindowSystem {
  public:
    std::unique_ptr<Window> open(SurfaceKind kind, Extent) override {
        if (kind == SurfaceKind::headless) return std::make_unique<Headless>();
        return std::make_unique<DisplayPlane>();
    }
};

}  // namespace

std::unique_ptr<WindowSystem> connect_windowless() { return std::make_unique<Windowless>(); }

}  // namespace vksi
