#include "probe/matrix/swapchain.hpp"

#include "probe/queries/surface_queries.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

ImageChoice choose_image(const Gpu& gpu, const std::vector<SurfaceFormat>& listed, Flags<Usage> usage) {
    const std::vector<SurfaceFormat> ranked = rank_formats(listed, gpu.instance.has(extension::swapchain_colorspace));
    if (ranked.empty() && listed.size() == 1)
        throw Unavailable(ReasonCode::unsupported,
                          cat(listed.front(), " needs an extension that this tool does not enable"));
    for (const SurfaceFormat& format : ranked) {
        VkImageFormatProperties limits{};
        const VkResult result = gpu.instance.vk.GetPhysicalDeviceImageFormatProperties.result(
            gpu.handle, to_vk(format).format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, usage.bits, 0, &limits);
        if (result == VK_ERROR_FORMAT_NOT_SUPPORTED) continue;
        gpu.context.require(result);
        const Extent most{std::min(limits.maxExtent.width, gpu.max_image_side),
                          std::min(limits.maxExtent.height, gpu.max_image_side)};
        return {format, usage, most, limits.maxResourceSize};
    }
    std::string images = "images in none of the surface's formats";
    if (listed.size() == 1) images = cat("no ", listed.front().format, " images for ", usage);
    throw Unavailable(ReasonCode::no_valid_swapchain, "no valid swapchain exists: the GPU can make " + images);
}

}  // namespace

Planner::Planner(WindowSurface& target, const Surface& surface, const Mode& mode, ImageUse use,
                 const ListedValue& listed)
    : target_(target), mode_(mode), listed_(listed) {
    if (!surface.capabilities || !surface.formats)
        throw Unavailable(ReasonCode::no_answer, "the driver gave no capabilities from which to create a swapchain");
    capabilities_ = *surface.capabilities;
    if (is_shared(mode.mode) && !capabilities_.shared_present_usage_flags)
        throw Unavailable(ReasonCode::no_answer, "the driver did not say how shared images may be used");
    const bool for_copying = use == ImageUse::copying;
    const std::optional<Flags<Usage>> usage = pick_usage(capabilities_, mode.mode, for_copying);
    if (!usage && for_copying) throw Unavailable(ReasonCode::unsupported, "the surface's images cannot be copied to");
    if (!usage)
        throw Unavailable(ReasonCode::no_valid_swapchain,
                          "no valid swapchain exists: the surface offers no known image usage");
    image_ = choose_image(target.gpu, listed.format ? std::vector{format_of(listed)} : *surface.formats, *usage);
    refresh();
}

void Planner::refresh() {
    refresh_extents(target_, capabilities_, mode_);
    if (listed_ == ListedValue{}) return;
    // The lists can change too, as when HDR is turned off.
    is_still_listed_ =
        contains(listed_values({.capabilities = capabilities_, .formats = list_formats(target_)}), listed_);
}

Plan Planner::plan(const Combination& combination, CaseKind variant, std::optional<Extent> wanted) const {
    if (!contains(legal_combinations(mode_.scaling), combination))
        return {.why_not = {ReasonCode::window_changed, "the driver no longer offers this combination"}};
    if (!is_still_listed_) return {.why_not = {ReasonCode::window_changed, "the surface no longer lists this value"}};
    Capabilities offered = capabilities_;
    if (listed_.composite_alpha) offered.supported_composite_alpha = {static_cast<uint32_t>(*listed_.composite_alpha)};
    if (listed_.transform) offered.supported_transforms = {static_cast<uint32_t>(*listed_.transform)};
    return plan_swapchain(offered, mode_, image_, combination.scaling, variant, wanted);
}

Swapchain::Swapchain(const LogicalDevice& device, VkSurfaceKHR surface, const SwapchainRequest& request) {
    const VkSurfaceFormatKHR format = to_vk(request.info.format);
    VkSwapchainCreateInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .flags = request.flags,
        .surface = surface,
        .minImageCount = request.info.min_image_count,
        .imageFormat = format.format,
        .imageColorSpace = format.colorSpace,
        .imageExtent = to_vk(request.info.extent),
        .imageArrayLayers = 1,
        .imageUsage = request.info.usage.bits,
        .imageSharingMode = VK_SHARING_MODE_EXCLUSIVE,
        .preTransform = static_cast<VkSurfaceTransformFlagBitsKHR>(request.info.transform),
        .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(request.info.composite_alpha),
        .presentMode = to_vk(request.mode),
        .clipped = request.clipped ? VK_TRUE : VK_FALSE,
        .oldSwapchain = request.old};
    const Combination asked = request.scaling.value_or(Combination{});
    VkSwapchainPresentScalingCreateInfoEXT scaling{
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT, nullptr, static_cast<VkFlags>(asked.scaling),
        static_cast<VkFlags>(asked.gravity_x), static_cast<VkFlags>(asked.gravity_y)};
    if (request.scaling) chain(info, scaling);
    const auto modes = mapped(request.mode_list, [&](const PresentMode mode) { return to_vk(mode); });
    VkSwapchainPresentModesCreateInfoEXT list{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, nullptr,
                                              static_cast<uint32_t>(modes.size()), modes.data()};
    if (!modes.empty()) chain(info, list);

    const Stopwatch stopwatch;
    device.vk.CreateSwapchainKHR(device.handle, &info, nullptr, &handle);
    creation_us = stopwatch.microseconds();
    owned_.add([this, &device] { device.vk.DestroySwapchainKHR.release(device.handle, handle, nullptr); });
    images = device.vk.GetSwapchainImagesKHR.list<VkImage>(device.handle, handle);
}

}  // namespace vksi
