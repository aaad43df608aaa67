#include "probe/queries/surface_queries.hpp"

#include "probe/queries/extension_queries.hpp"
#include "probe/queries/mode_queries.hpp"
#include "probe/queries/querying.hpp"
#include "probe/queries/sentinel.hpp"
#include "report/inferences.hpp"
#include "report/lookup.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

// Serves VkSurfaceCapabilitiesKHR and VkSurfaceCapabilities2EXT, whose members have the same names.
std::optional<Capabilities> read_capabilities(const auto& output, CapabilityQuery query) {
    Capabilities capabilities{query};
    if (!read_members(output, capabilities, sentinel)) return std::nullopt;
    // The counters are kept once, in the surface's own capabilities.
    capabilities.supported_surface_counters.reset();
    return capabilities;
}

std::optional<Capabilities> query_khr(const WindowSurface& target) {
    auto output = filled_with_sentinel<VkSurfaceCapabilitiesKHR>();
    target.gpu.instance.vk.GetPhysicalDeviceSurfaceCapabilitiesKHR(target.gpu.handle, target.surface, &output);
    return read_capabilities(output, CapabilityQuery::khr);
}

SurfaceFormat read_format(const VkSurfaceFormatKHR& listed) {
    return {names(ImageFormat{}).text_of(raw_value(listed.format)),
            names(ColorSpace{}).text_of(raw_value(listed.colorSpace))};
}

// One pass over all the queries.
class SurfaceQueries {
  public:
    SurfaceQueries(WindowSurface& target, Surface& surface)
        : target_(target),
          surface_(surface),
          gpu_(target.gpu),
          vk_(gpu_.instance.vk),
          context_(gpu_.context),
          info_{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr, target.surface} {}

    // Returns whether the window held still meanwhile.
    bool run(const std::function<bool(PresentMode)>& wants_mode) {
        surface_.window = target_.window_size();
        const std::optional<Capabilities> before = query_khr(target_);
        surface_.capabilities = before;
        if (!before) surface_.not_written.emplace_back("VkSurfaceCapabilitiesKHR");
        const std::vector<SurfaceFormat>& formats = surface_.formats.emplace(list_formats(target_));
        const std::vector<PresentMode>& modes = surface_.listed_modes.emplace(read_modes(
            vk_.GetPhysicalDeviceSurfacePresentModesKHR.list<VkPresentModeKHR>(gpu_.handle, target_.surface)));

        if (gpu_.instance.has(extension::capabilities2)) {
            try_optional([&] { query_2khr(std::ranges::any_of(modes, is_shared)); });
            query_extension_members(target_, surface_);
            try_optional([&] { query_formats2(); });
            if (gpu_.has(extension::full_screen_exclusive)) try_optional([&] { query_modes2(); });
        }
        if (gpu_.instance.has(extension::surface_counter)) try_optional([&] { query_2ext(); });
        try_optional([&] {
            surface_.unlisted_renderable_twins =
                find_unlisted_twins(formats, [&](const std::string& format) { return is_renderable(format); });
        });
        for (const PresentMode mode : modes) {
            if (!wants_mode(mode) || find_by(surface_.present_modes, &Mode::mode, mode)) continue;
            surface_.present_modes.push_back(query_mode(target_, surface_, mode));
        }
        {
            const ScopedPlace within(context_, Phase::short_array);
            surface_.formats_short_array =
                try_short_array<VkSurfaceFormatKHR>(vk_.GetPhysicalDeviceSurfaceFormatsKHR, formats.size());
            surface_.modes_short_array =
                try_short_array<VkPresentModeKHR>(vk_.GetPhysicalDeviceSurfacePresentModesKHR, modes.size());
        }
        // The window first: if the display server has gone, that explains whatever the driver would say next.
        const bool same_window = target_.window_size() == surface_.window;
        return same_window && query_khr(target_) == before;
    }

  private:
    // A query that fails costs only its own answer.
    void try_optional(const std::function<void()>& query) { try_query(target_, query); }

    static std::vector<PresentMode> read_modes(const std::vector<VkPresentModeKHR>& listed) {
        return mapped(listed, [&](const VkPresentModeKHR& mode) { return static_cast<PresentMode>(raw_value(mode)); });
    }

    // The first answer becomes the surface's own, and the later ones are kept for comparison.
    void keep(const std::optional<Capabilities>& answer, const char* struct_name) {
        if (!answer) {
            surface_.not_written.emplace_back(struct_name);
        } else if (surface_.capabilities) {
            surface_.other_capabilities.push_back(*answer);
        } else {
            surface_.capabilities = answer;
        }
    }

    void query_2khr(bool lists_shared_mode) {
        auto output = filled_with_sentinel<VkSurfaceCapabilities2KHR>(VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR);
        auto shared = filled_with_sentinel<VkSharedPresentSurfaceCapabilitiesKHR>(
            VK_STRUCTURE_TYPE_SHARED_PRESENT_SURFACE_CAPABILITIES_KHR);
        const bool ask_shared = lists_shared_mode && gpu_.has(extension::shared_presentable_image);
        if (ask_shared) chain(output, shared);
        query_capabilities2(target_, surface_, info_, output);
        keep(read_capabilities(output.surfaceCapabilities, CapabilityQuery::_2khr), "VkSurfaceCapabilities2KHR");
        if (!ask_shared) return;
        if (shared.sharedPresentSupportedUsageFlags == sentinel) {
            surface_.not_written.emplace_back("VkSharedPresentSurfaceCapabilitiesKHR");
        } else if (surface_.capabilities) {
            read_members(shared, *surface_.capabilities);
        }
    }

    void query_2ext() {
        auto output = filled_with_sentinel<VkSurfaceCapabilities2EXT>(VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_EXT);
        vk_.GetPhysicalDeviceSurfaceCapabilities2EXT(gpu_.handle, target_.surface, &output);
        if (raw_value(output.sType) != VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_EXT || output.pNext) {
            note_damaged_chain(surface_, VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT);
        }
        if (output.supportedSurfaceCounters == sentinel) {
            keep(std::nullopt, "VkSurfaceCapabilities2EXT");
            return;
        }
        keep(read_capabilities(output, CapabilityQuery::_2ext), "VkSurfaceCapabilities2EXT");
        if (surface_.capabilities)
            surface_.capabilities->supported_surface_counters = {output.supportedSurfaceCounters};
    }

    void query_formats2() {
        const VkSurfaceFormat2KHR blank{.sType = VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR};
        const auto listed = vk_.GetPhysicalDeviceSurfaceFormats2KHR.list_of(blank, gpu_.handle, &info_);
        std::vector<SurfaceFormat>& formats = surface_.formats_2khr.emplace();
        for (const VkSurfaceFormat2KHR& format : listed) {
            formats.push_back(read_format(format.surfaceFormat));
            if (raw_value(format.sType) != raw_value(blank.sType) || format.pNext) {
                add_once(surface_.damaged_chains,
                         std::string(to_text(VulkanCall::vkGetPhysicalDeviceSurfaceFormats2KHR)));
            }
        }
    }

    void query_modes2() {
        const auto& call = vk_.GetPhysicalDeviceSurfacePresentModes2EXT;
        if (call.exists()) surface_.listed_modes_2ext = read_modes(call.list<VkPresentModeKHR>(gpu_.handle, &info_));
    }

    bool is_renderable(const std::string& format) const {
        VkFormatProperties properties{};
        vk_.GetPhysicalDeviceFormatProperties(gpu_.handle, to_vk(SurfaceFormat{format, ""}).format, &properties);
        return (properties.optimalTilingFeatures & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT) != 0;
    }

    // Makes the call with room for one item less than the list has.
    template <class Item>
    std::optional<ArrayAnswer> try_short_array(const auto& call, size_t length) {
        std::optional<ArrayAnswer> answer;
        if (length < 2) return answer;
        try_optional([&] {
            auto count = static_cast<uint32_t>(length - 1);
            GuardedArray<Item> array(count);
            const VkResult result = call.result(gpu_.handle, target_.surface, &count, array.items.data());
            if (result < 0) context_.fail(result);
            answer = array.answer(count, result);
            // Layers remember the last list that they saw, and would hold the short one against our next call.
            call.template list<Item>(gpu_.handle, target_.surface);
        });
        return answer;
    }

    WindowSurface& target_;
    Surface& surface_;
    const Gpu& gpu_;
    const InstanceCalls& vk_;
    ProbeContext& context_;
    VkPhysicalDeviceSurfaceInfo2KHR info_;
};

}  // namespace

std::vector<SurfaceFormat> list_formats(const WindowSurface& target) {
    const auto& call = target.gpu.instance.vk.GetPhysicalDeviceSurfaceFormatsKHR;
    return mapped(call.list<VkSurfaceFormatKHR>(target.gpu.handle, target.surface), read_format);
}

void query_surface(WindowSurface& target, Surface& surface, const std::function<bool(PresentMode)>& wants_mode) {
    const Surface blank = surface;
    constexpr int most_passes = 3;
    for (int pass = 0; pass < most_passes; ++pass) {
        surface = blank;
        if (SurfaceQueries(target, surface).run(wants_mode)) return;
    }
    surface.unsteady = true;
}

void refresh_extents(WindowSurface& target, Capabilities& capabilities, Mode& mode) {
    if (std::optional<Capabilities> now = query_khr(target)) {
        now->shared_present_usage_flags = capabilities.shared_present_usage_flags;
        capabilities = *now;
    }
    if (mode.scaling.status == ScalingStatus::reported || mode.min_image_extent) refresh_mode(target, mode);
}

}  // namespace vksi
