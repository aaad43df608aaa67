#include "layer/swapchain/swapchain_answers.hpp"

#include "layer/answers/valid_usage.hpp"
#include "layer/faults/faults.hpp"
#include "layer/swapchain/swapchain.hpp"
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

bool asks_for(const VkSwapchainCreateInfoKHR& info, const ListedValue& listed) {
    if (listed.format) {
        return listed.format == ImageFormat{raw_value(info.imageFormat)} &&
               listed.color_space == ColorSpace{raw_value(info.imageColorSpace)};
    }
    return listed.composite_alpha == CompositeAlpha{raw_value(info.compositeAlpha)} ||
           listed.transform == Transform{raw_value(info.preTransform)};
}

// A listed value was tried in one mode, and stands for all. One that failed comes before one that did not.
const Attempt* find_listed(const Request& request, const RecordedCapabilities& offered) {
    const Attempt* found = nullptr;
    for (const Attempt& attempt : offered.recorded(to_vk(listed_mode)).listed) {
        if (asks_for(request.info, attempt.listed) && (!found || went_wrong(attempt))) found = &attempt;
    }
    return found;
}

const Attempt* find_recorded(const Request& request, const RecordedCapabilities& offered) {
    if (const Attempt* const listed = find_listed(request, offered)) return listed;
    const Mode& mode = offered.recorded(request.info.presentMode);
    for (const Attempt& attempt : mode.thorough) {
        if (attempt.combination == request.scaling.value_or(Combination{}) && is_like(attempt, request, offered))
            return &attempt;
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
    if (!rule) return VK_SUCCESS;
    for (const RecordedCapabilities& earlier : surface.told()) {
        if (!broken_for(earlier)) return VK_SUCCESS;
    }
    return refuse(VulkanCall::vkCreateSwapchainKHR, *rule);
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
    VKSI_RETURN_IF_FAULT(swapchain->repeat_recorded_fault(VulkanCall::vkCreateSwapchainKHR));
    VKSI_TRY(swapchain->create(request, real, old.get()));
    surface->user = swapchain.get();
    surface->events.note_created();
    device.swapchains.add(swapchain->output().handle(), swapchain);
    made = swapchain;
    return VK_SUCCESS;
}

LoggedRequest describe(const Request& request, SurfaceKind surface) {
    const VkSwapchainCreateInfoKHR& info = request.info;
    const SurfaceFormat format{to_text(ImageFormat{raw_value(info.imageFormat)}),
                               to_text(ColorSpace{raw_value(info.imageColorSpace)})};
    const auto named = [](VkPresentModeKHR mode) { return static_cast<PresentMode>(mode); };
    return {surface,
            named(info.presentMode),
            {format,
             from_vk(info.imageExtent),
             info.minImageCount,
             {info.imageUsage},
             Transform{raw_value(info.preTransform)},
             CompositeAlpha{raw_value(info.compositeAlpha)}},
            request.scaling.value_or(Combination{}),
            mapped(request.modes.value_or(std::vector<VkPresentModeKHR>{}), named),
            info.oldSwapchain != VK_NULL_HANDLE};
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
        *out = made->output().handle();
        entry.images = static_cast<uint32_t>(made->output().images().size());
        entry.blitted = made->output().own_images() != nullptr;
    }
    log(entry);
    return result;
}

void VKAPI_CALL destroy_swapchain(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks*) {
    if (const std::shared_ptr<Swapchain> swapchain = device_of(device).swapchains.take(handle))
        swapchain->repeat_recorded_fault(VulkanCall::vkDestroySwapchainKHR);
}

VkResult VKAPI_CALL get_images(VkDevice device, VkSwapchainKHR handle, uint32_t* count, VkImage* out) {
    constexpr VulkanCall call = VulkanCall::vkGetSwapchainImagesKHR;
    return with_swapchain(call, device, handle, [&](Swapchain& swapchain) {
        VKSI_RETURN_IF_FAULT(swapchain.repeat_recorded_fault(call));
        return answer_list(swapchain.output().images(), count, out);
    });
}

const OwnImages* own_images_of(const LogicalDevice& device, const auto* naming_a_swapchain) {
    const auto swapchain = naming_a_swapchain ? device.swapchains.find(naming_a_swapchain->swapchain) : nullptr;
    return swapchain ? swapchain->output().own_images() : nullptr;
}

VkResult VKAPI_CALL create_image(VkDevice handle, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                                 VkImage* image) {
    const LogicalDevice& device = device_of(handle);
    const OwnImages* const own =
        own_images_of(device, find_in_chain<const VkImageSwapchainCreateInfoKHR>(
                                  info->pNext, VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR));
    return own ? own->create_alias(allocator, image) : device.vk.CreateImage(handle, info, allocator, image);
}

// VkBindMemoryStatus, which is newer than the oldest headers that we build with.
constexpr auto bind_status_type = static_cast<VkStructureType>(1000545002);
struct BindStatus {
    VkStructureType sType;
    const void* pNext;
    VkResult* pResult;
};

VkResult VKAPI_CALL bind_images(VkDevice handle, uint32_t count, const VkBindImageMemoryInfo* infos) {
    const LogicalDevice& device = device_of(handle);
    VkResult of_all = VK_SUCCESS;
    std::vector<VkBindImageMemoryInfo> others;
    for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
        const auto* const to = find_in_chain<const VkBindImageMemorySwapchainInfoKHR>(
            info.pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
        const OwnImages* const own = own_images_of(device, to);
        if (!own) {
            others.push_back(info);
            continue;
        }
        const VkResult result = own->bind_alias(info.image, to->imageIndex);
        if (const auto* const status = find_in_chain<const BindStatus>(info.pNext, bind_status_type))
            *status->pResult = result;
        of_all = worse(of_all, result);
    }
    if (others.empty()) return of_all;
    return worse(of_all, device.vk.BindImageMemory2(handle, static_cast<uint32_t>(others.size()), others.data()));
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
