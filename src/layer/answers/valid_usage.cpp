#include "layer/answers/valid_usage.hpp"

#include "phrases/phrases.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

bool several(VkFlags bits) { return (bits & (bits - 1)) != 0; }
bool outside(VkFlags bits, VkFlags mask) { return (bits & ~mask) != 0; }
bool outside(VkExtent2D extent, VkExtent2D least, VkExtent2D most) {
    return extent.width < least.width || extent.height < least.height || extent.width > most.width ||
           extent.height > most.height;
}
bool not_one_of(VkFlags bit, VkFlags mask) { return bit == 0 || several(bit) || outside(bit, mask); }

// Keeps the first rule that is broken.
class Checks {
  public:
    Checks(const Request& request, const LogicalDevice& device, SurfaceState& surface,
           const RecordedCapabilities& offered)
        : request_(request), info_(request.info), device_(device), surface_(surface), offered_(offered) {}

    std::optional<BrokenRule> run() {
        check_mode();
        if (request_.scaling) check_scaling(*request_.scaling);
        if (request_.modes) check_mode_list(*request_.modes);
        // Drivers give some modes limits of their own, which the rules do not mention. Either will do.
        const VkSurfaceCapabilitiesKHR general = offered_.capabilities(
            contains(surface_.recorded.not_written, "VkSurfaceCapabilitiesKHR") ? CapabilityQuery::_2khr
                                                                                : CapabilityQuery::khr);
        const VkSurfaceCapabilitiesKHR own = offered_.capabilities(info_.presentMode);
        check_extent(general, own);
        check_image_count(general, own);
        check_images(general);
        if (!broken_ || recording()->lenient) check_real_limits();
        return broken_;
    }

  private:
    void forbid(bool broken, std::string_view rule, const auto&... problem) {
        if (broken && !broken_)
            broken_ = {cat(problem...), cat("VUID-VkSwapchain", structure_, "InfoKHR-", rule), recording()->lenient};
    }
    static PresentMode named(VkPresentModeKHR mode) { return static_cast<PresentMode>(mode); }
    bool is_listed(VkPresentModeKHR mode) const { return contains(surface_.modes(device_.gpu), mode); }
    bool lacks_feature(VkPresentModeKHR mode) const {
        return named(mode) == PresentMode::fifo_latest_ready && !device_.latest_ready_enabled;
    }

    void check_mode() {
        structure_ = "Create";
        const PresentMode mode = named(info_.presentMode);
        forbid(!is_listed(info_.presentMode), "presentMode-01281", "the surface does not list ", mode, ", but only ",
               join_with_and(texts_of(mapped(surface_.modes(device_.gpu), named))));
        forbid(lacks_feature(info_.presentMode), "presentModeFifoLatestReady-10161", mode, " needs its feature");
        forbid(is_shared(mode) && !contains(device_.extensions, extension::shared_presentable_image),
               "presentMode-parameter", mode, " needs its extension");
        forbid(!device_.maintenance1_enabled && request_.modes, "swapchainMaintenance1-10155",
               "a list of modes needs the swapchainMaintenance1 feature");
        forbid(!device_.maintenance1_enabled &&
                   (info_.flags & VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT) != 0,
               "swapchainMaintenance1-10157", "deferred allocation needs the swapchainMaintenance1 feature");
    }

    void check_offered(const Combination& asked, VkPresentModeKHR mode, const std::array<const char*, 3>& rules) {
        structure_ = "PresentScalingCreate";
        const VkSurfacePresentScalingCapabilitiesEXT listed = offered_.scaling(mode);
        forbid(outside(static_cast<VkFlags>(asked.scaling), listed.supportedPresentScaling), rules[0], named(mode),
               " does not offer ", asked.scaling);
        forbid(outside(static_cast<VkFlags>(asked.gravity_x), listed.supportedPresentGravityX), rules[1], named(mode),
               " does not offer the gravity ", asked.gravity_x, " in x");
        forbid(outside(static_cast<VkFlags>(asked.gravity_y), listed.supportedPresentGravityY), rules[2], named(mode),
               " does not offer the gravity ", asked.gravity_y, " in y");
    }

    void check_scaling(const Combination& asked) {
        structure_ = "PresentScalingCreate";
        const auto x = static_cast<VkFlags>(asked.gravity_x);
        const auto y = static_cast<VkFlags>(asked.gravity_y);
        forbid(!device_.maintenance1_enabled && asked != Combination{}, "swapchainMaintenance1-10154",
               "scaling needs the swapchainMaintenance1 feature");
        forbid(x == 0 && y != 0, "presentGravityX-07765", "there is a gravity in y, but none in x");
        forbid(x != 0 && y == 0, "presentGravityX-07766", "there is a gravity in x, but none in y");
        forbid(several(static_cast<VkFlags>(asked.scaling)), "scalingBehavior-07767",
               "several scaling methods are set");
        forbid(several(x), "presentGravityX-07768", "several gravities are set in x");
        forbid(several(y), "presentGravityY-07769", "several gravities are set in y");
        check_offered(asked, info_.presentMode,
                      {"scalingBehavior-07770", "presentGravityX-07772", "presentGravityY-07774"});
    }

    void check_mode_list(const std::vector<VkPresentModeKHR>& modes) {
        structure_ = "PresentModesCreate";
        forbid(!contains(modes, info_.presentMode), "presentMode-07764", "the list lacks the swapchain's own mode");
        for (const VkPresentModeKHR mode : modes) {
            forbid(!is_listed(mode), "None-07762", "the surface does not list ", named(mode));
            forbid(lacks_feature(mode), "presentModeFifoLatestReady-10160", named(mode), " needs its feature");
            forbid(!contains(offered_.compatible_modes(info_.presentMode), mode), "pPresentModes-07763", named(mode),
                   " is not compatible with ", named(info_.presentMode));
        }
        for (const VkPresentModeKHR mode : modes) {
            check_offered(request_.scaling.value_or(Combination{}), mode,
                          {"scalingBehavior-07771", "presentGravityX-07773", "presentGravityY-07775"});
        }
    }

    void check_extent(const VkSurfaceCapabilitiesKHR& general, const VkSurfaceCapabilitiesKHR& own) {
        structure_ = "Create";
        const VkExtent2D extent = offered_.upright_extent(info_);
        forbid(extent.width == 0 || extent.height == 0, "imageExtent-01689", "the extent is empty");
        if (request_.scaling.value_or(Combination{}).scaling == Scaling::none) {
            forbid(outside(extent, general.minImageExtent, general.maxImageExtent) &&
                       outside(extent, own.minImageExtent, own.maxImageExtent),
                   "pNext-07781", "without a scaling method, ", from_vk(extent), " must lie from ",
                   from_vk(general.minImageExtent), " to ", from_vk(general.maxImageExtent));
            return;
        }
        const VkSurfacePresentScalingCapabilitiesEXT scaled = offered_.scaling(info_.presentMode);
        // Taken literally, a minimum of 0xFFFFFFFF would allow nothing.
        const VkExtent2D least =
            scaled.minScaledImageExtent.width == 0xFFFFFFFF ? VkExtent2D{} : scaled.minScaledImageExtent;
        forbid(outside(extent, least, scaled.maxScaledImageExtent), "pNext-07782", from_vk(extent), " must lie from ",
               from_vk(least), " to ", from_vk(scaled.maxScaledImageExtent));
    }

    void check_image_count(const VkSurfaceCapabilitiesKHR& general, const VkSurfaceCapabilitiesKHR& own) {
        const uint32_t count = info_.minImageCount;
        if (is_shared(named(info_.presentMode)))
            return forbid(count != 1, "minImageCount-01383", "a shared mode has one image");
        forbid(count < std::min(general.minImageCount, own.minImageCount), "presentMode-02839",
               "minImageCount must be at least ", general.minImageCount);
        forbid(general.maxImageCount != 0 && count > std::max(general.maxImageCount, own.maxImageCount),
               "minImageCount-01272", "minImageCount must be at most ", general.maxImageCount);
    }

    void check_images(const VkSurfaceCapabilitiesKHR& general) {
        const bool shared = is_shared(named(info_.presentMode));
        const VkImageUsageFlags usage = shared ? offered_.shared_usage() : general.supportedUsageFlags;
        forbid(request_.usage == 0, "imageUsage-requiredbitmask", "the images have no usage");
        forbid(outside(info_.imageUsage, usage), shared ? "imageUsage-01384" : "presentMode-01427",
               "the surface does not offer the usage ", Flags<Usage>{info_.imageUsage & ~usage});
        forbid(info_.imageArrayLayers == 0 || info_.imageArrayLayers > general.maxImageArrayLayers,
               "imageArrayLayers-01275", "imageArrayLayers must lie from 1 to ", general.maxImageArrayLayers);
        forbid(not_one_of(info_.preTransform, general.supportedTransforms), "preTransform-01279",
               "preTransform must be one of ", Flags<Transform>{general.supportedTransforms});
        forbid(not_one_of(info_.compositeAlpha, general.supportedCompositeAlpha), "compositeAlpha-01280",
               "compositeAlpha must be one of ", Flags<CompositeAlpha>{general.supportedCompositeAlpha});

        check_format();
    }

    void check_format() {
        const auto name_of = [](VkSurfaceFormatKHR format) {
            return cat(ImageFormat{raw_value(format.format)}, "/", ColorSpace{raw_value(format.colorSpace)});
        };
        const auto is_asked = [&](const VkSurfaceFormatKHR& format) {
            return format.format == info_.imageFormat && format.colorSpace == info_.imageColorSpace;
        };
        const std::vector<VkSurfaceFormatKHR> formats = surface_.formats(device_.gpu);
        if (std::ranges::any_of(formats, is_asked) ||
            std::ranges::any_of(surface_.formats(device_.gpu, true), is_asked))
            return;
        constexpr size_t most_named = 6;
        std::vector<std::string> listed = mapped(formats, name_of);
        if (listed.size() > most_named) {
            const size_t others = listed.size() - most_named;
            listed.resize(most_named);
            listed.push_back(cat(others, " more"));
        }
        forbid(true, "imageFormat-01273", "the surface does not list ",
               name_of({info_.imageFormat, info_.imageColorSpace}), ", but only ", join_with_and(listed));
    }

    void check_real_limits() {
        if (broken_ &&
            contains({info_.imageExtent.width, info_.imageExtent.height, info_.imageUsage, info_.imageArrayLayers},
                     0U)) {
            broken_->served = false;
            return;
        }
        // With another format, a view may have a usage that the image's own format lacks.
        const bool other_formats = (info_.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0;
        VkImageFormatProperties limits{};
        const VkResult result = device_.vk.GetPhysicalDeviceImageFormatProperties(
            device_.gpu, info_.imageFormat, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
            other_formats ? VkImageUsageFlags{VK_IMAGE_USAGE_TRANSFER_SRC_BIT} : info_.imageUsage, 0, &limits);
        if (result == VK_SUCCESS &&
            !outside(info_.imageExtent, {}, {limits.maxExtent.width, limits.maxExtent.height}) &&
            info_.imageArrayLayers <= limits.maxArrayLayers)
            return;
        // The recorded GPU might have made them.
        const char* const vuid = recording()->is_live ? "VUID-VkSwapchainCreateInfoKHR-imageFormat-01778" : "";
        broken_ =
            broken_.value_or(BrokenRule{"the real driver cannot make images of this format, usage and size", vuid});
        broken_->served = false;
    }

    const Request& request_;
    const VkSwapchainCreateInfoKHR& info_;
    const LogicalDevice& device_;
    SurfaceState& surface_;
    const RecordedCapabilities& offered_;
    std::string_view structure_;
    std::optional<BrokenRule> broken_;
};

}  // namespace

std::optional<BrokenRule> find_broken_rule(const Request& request, const LogicalDevice& device, SurfaceState& surface,
                                           const RecordedCapabilities& offered) {
    return Checks(request, device, surface, offered).run();
}

}  // namespace vksi::layer
