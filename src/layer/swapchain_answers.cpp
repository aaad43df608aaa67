// Gives each valid create call the outcome that was recorded for it.

#include "layer/replay.hpp"
#include "layer/swapchain.hpp"
#include "report/attempt.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

using namespace std::chrono_literals;

// Whether a call does what a thorough attempt added to its cell.
bool is_like(const Attempt& thorough, const Request& request, const RecordedCapabilities& offered) {
    if (thorough.variant == CaseKind::mode_list) return request.modes.has_value();
    const VkSurfacePresentScalingCapabilitiesEXT scaled = offered.scaling(request.info.presentMode);
    const Extent asked = from_vk(request.info.imageExtent);
    if (thorough.variant == CaseKind::smallest) {
        const VkExtent2D least = scaled.minScaledImageExtent;
        return from_vk(least) == undetermined_extent
                   ? asked == thorough.extent.value_or(from_vk(offered.capabilities().minImageExtent))
                   : fits_within(asked, {std::max(least.width, 1U), std::max(least.height, 1U)});
    }
    // How large the largest is depends on a machine's memory, so anything beyond the usual windows counts.
    const Extent most = thorough.extent.value_or(from_vk(scaled.maxScaledImageExtent));
    return fits_within({std::min(most.width, 2560U), std::min(most.height, 2560U)}, asked);
}

bool asks_for(const VkSwapchainCreateInfoKHR& info, const ListedValue& it) {
    if (it.format)
        return it.format == ImageFormat{raw_value(info.imageFormat)} &&
               it.color_space == ColorSpace{raw_value(info.imageColorSpace)};
    return it.composite_alpha == CompositeAlpha{raw_value(info.compositeAlpha)} ||
           it.transform == Transform{raw_value(info.preTransform)};
}

// A listed value was tried in one mode, and stands for all. One that failed comes before one that did not.
const Attempt* find_listed(const Request& request, const RecordedCapabilities& offered) {
    const Attempt* found = nullptr;
    for (const Attempt& it : offered.recorded(to_vk(listed_mode)).listed) {
        if (asks_for(request.info, it.listed) && (!found || went_wrong(it))) found = &it;
    }
    return found;
}

const Attempt* find_recorded(const Request& request, const RecordedCapabilities& offered) {
    if (const Attempt* const listed = find_listed(request, offered)) return listed;
    const Mode& mode = offered.recorded(request.info.presentMode);
    for (const Attempt& it : mode.thorough) {
        if (it.combination == request.scaling.value_or(Combination{}) && is_like(it, request, offered)) return &it;
    }
    return request.scaling ? find_attempt(mode, *request.scaling, CaseKind::matrix) : plain_attempt(mode);
}

// A call is valid if it suits the window as it is, or as the program was last told that it is.
VkResult check(const Request& request, const LogicalDevice& device, SurfaceState& surface,
               VkSurfaceCapabilitiesKHR& real) {
    const auto broken_for = [&](const RecordedCapabilities& offered) {
        return find_broken_rule(request, device, surface, offered);
    };
    surface.ask_about_real_modes(device.gpu);
    // A resize this recent could as well have come during the call.
    VKSI_TRY(surface.look(device.gpu, real, 2ms));
    if (!broken_for(surface.offered(real))) return VK_SUCCESS;
    VKSI_TRY(surface.look(device.gpu, real));
    const std::optional<BrokenRule> rule = broken_for(surface.offered(real));
    return rule && std::ranges::all_of(surface.told(), [&](const auto& it) { return broken_for(it).has_value(); })
               ? refuse(VulkanCall::vkCreateSwapchainKHR, *rule)
               : VK_SUCCESS;
}

VkResult repeat(VulkanCall call, const Swapchain& swapchain) {
    VKSI_RETURN_IF_FAULT(repeat_outcome(call, swapchain.recorded));
    return swapchain.repeat_failure_in_use(call);
}

VkResult create(LogicalDevice& device, const std::shared_ptr<SurfaceState>& surface, const Request& request,
                std::shared_ptr<Swapchain>& made) {
    const std::lock_guard lock(surface->lock);
    const std::shared_ptr<Swapchain> old = device.swapchains.find(request.info.oldSwapchain);
    // Even a call that fails retires it.
    if (old) old->retire();
    if (surface->events.is_lost()) return VK_ERROR_SURFACE_LOST_KHR;
    VkSurfaceCapabilitiesKHR real{};
    VKSI_TRY(check(request, device, *surface, real));
    if (surface->user) return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;

    const auto swapchain = std::make_shared<Swapchain>(device, surface, request, real,
                                                       find_recorded(request, surface->offered(real)), old.get());
    VKSI_RETURN_IF_FAULT(repeat(VulkanCall::vkCreateSwapchainKHR, *swapchain));
    VKSI_TRY(swapchain->create(request, real, old.get()));
    surface->user = swapchain.get();
    surface->events.note_created();
    device.swapchains.add(swapchain->handle(), made = swapchain);
    return VK_SUCCESS;
}

LoggedRequest describe(const Request& request, SurfaceKind surface) {
    const VkSwapchainCreateInfoKHR& it = request.info;
    const SurfaceFormat format{to_text(ImageFormat{raw_value(it.imageFormat)}),
                               to_text(ColorSpace{raw_value(it.imageColorSpace)})};
    const auto named = [](VkPresentModeKHR mode) { return static_cast<PresentMode>(mode); };
    return {surface,
            named(it.presentMode),
            {format,
             from_vk(it.imageExtent),
             it.minImageCount,
             {it.imageUsage},
             Transform{raw_value(it.preTransform)},
             CompositeAlpha{raw_value(it.compositeAlpha)}},
            request.scaling.value_or(Combination{}),
            mapped(request.modes.value_or(std::vector<VkPresentModeKHR>{}), named),
            it.oldSwapchain != VK_NULL_HANDLE};
}

VkResult VKAPI_CALL create_swapchain(VkDevice handle, const VkSwapchainCreateInfoKHR* info,
                                     const VkAllocationCallbacks*, VkSwapchainKHR* out) {
    LogicalDevice& device = device_of(handle);
    const std::shared_ptr<SurfaceState> surface = state_of(device.gpu, info->surface);
    const Request request(*info);
    std::shared_ptr<Swapchain> made;
    const VkResult result = create(device, surface, request, made);
    LogEntry entry{LogType::swapchain, to_text(VulkanCall::vkCreateSwapchainKHR), from_vk(result),
                   describe(request, surface->mapping.real_kind)};
    if (made) {
        *out = made->handle();
        entry.images = static_cast<uint32_t>(made->images().size());
        entry.blitted = made->own_images() != nullptr;
    }
    log(entry);
    return result;
}

void VKAPI_CALL destroy_swapchain(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks*) {
    if (const std::shared_ptr<Swapchain> swapchain = device_of(device).swapchains.take(handle))
        repeat(VulkanCall::vkDestroySwapchainKHR, *swapchain);
}

VkResult VKAPI_CALL get_images(VkDevice device, VkSwapchainKHR handle, uint32_t* count, VkImage* out) {
    constexpr VulkanCall call = VulkanCall::vkGetSwapchainImagesKHR;
    return with_swapchain(call, device, handle, [&](const Swapchain& swapchain) {
        VKSI_RETURN_IF_FAULT(repeat(call, swapchain));
        return answer_list(swapchain.images(), count, out);
    });
}

const OwnImages* own_images_of(const LogicalDevice& device, const auto* naming_a_swapchain) {
    const auto swapchain = naming_a_swapchain ? device.swapchains.find(naming_a_swapchain->swapchain) : nullptr;
    return swapchain ? swapchain->own_images() : nullptr;
}

VkResult VKAPI_CALL create_image(VkDevice handle, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                                 VkImage* image) {
    const LogicalDevice& device = device_of(handle);
    const OwnImages* const own =
        own_images_of(device, find_in_chain<const VkImageSwapchainCreateInfoKHR>(
                                  info->pNext, VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR));
    return own ? own->create_alias(allocator, image) : device.vk.CreateImage(handle, info, allocator, image);
}

VkResult VKAPI_CALL bind_images(VkDevice handle, uint32_t count, const VkBindImageMemoryInfo* infos) {
    const LogicalDevice& device = device_of(handle);
    std::vector<VkBindImageMemoryInfo> others;
    for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
        const auto* const to = find_in_chain<const VkBindImageMemorySwapchainInfoKHR>(
            info.pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
        if (const OwnImages* const own = own_images_of(device, to)) {
            VKSI_TRY(own->bind_alias(info.image, to->imageIndex));
        } else {
            others.push_back(info);
        }
    }
    return others.empty() ? VK_SUCCESS
                          : device.vk.BindImageMemory2(handle, static_cast<uint32_t>(others.size()), others.data());
}

}  // namespace

void install_swapchains(Functions& functions) {
    functions.CreateSwapchainKHR = create_swapchain;
    functions.DestroySwapchainKHR = destroy_swapchain;
    functions.GetSwapchainImagesKHR = get_images;
    functions.CreateImage = create_image;
    functions.BindImageMemory2 = bind_images;
}

}  // namespace vksi::layer
