#include "probe/queries/queries.hpp"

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

SurfaceFormat read_format(const VkSurfaceFormatKHR& it) {
    return {names(ImageFormat{}).text_of(raw_value(it.format)), names(ColorSpace{}).text_of(raw_value(it.colorSpace))};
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
            attempt([&] { query_2khr(std::ranges::any_of(modes, is_shared)); });
            attempt([&] { query_formats2(); });
            if (gpu_.has(extension::full_screen_exclusive)) attempt([&] { query_modes2(); });
        }
        if (gpu_.instance.has(extension::surface_counter)) attempt([&] { query_2ext(); });
        attempt([&] {
            surface_.unlisted_renderable_twins =
                find_unlisted_twins(formats, [&](const std::string& it) { return is_renderable(it); });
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
    void attempt(const std::function<void()>& query) { try_query(target_, query); }

    static std::vector<PresentMode> read_modes(const std::vector<VkPresentModeKHR>& listed) {
        return mapped(listed, [&](const VkPresentModeKHR& mode) { return static_cast<PresentMode>(raw_value(mode)); });
    }

    void keep(const std::optional<Capabilities>& answer, const char* name) {
        if (!answer) {
            surface_.not_written.emplace_back(name);
        } else if (surface_.capabilities) {
            surface_.other_capabilities.push_back(*answer);
        } else {
            surface_.capabilities = answer;
        }
    }

    void keep_abilities(const AbilityStruct& asked, const AbilityAnswer& answer) {
        for (size_t i = 0; i < asked.members.size(); ++i) {
            if (asked.members[i].empty() || answer.members[i] == sentinel) continue;
            surface_.abilities.push_back({std::string(asked.members[i]), answer.members[i] != VK_FALSE});
        }
    }

    void query_2khr(bool lists_shared_mode) {
        auto output = filled_with_sentinel<VkSurfaceCapabilities2KHR>(VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR);
        auto shared = filled_with_sentinel<VkSharedPresentSurfaceCapabilitiesKHR>(
            VK_STRUCTURE_TYPE_SHARED_PRESENT_SURFACE_CAPABILITIES_KHR);
        const bool ask_shared = lists_shared_mode && gpu_.has(extension::shared_presentable_image);
        if (ask_shared) chain(output, shared);
        std::array<AbilityAnswer, std::size(ability_structs)> abilities{};
        for (size_t i = 0; i < abilities.size(); ++i) {
            abilities[i] = {ability_structs[i].type, nullptr, {sentinel, sentinel, sentinel}};
            const char* const needed = ability_structs[i].extension;
            if (gpu_.has(needed) || gpu_.instance.has(needed)) chain(output, abilities[i]);
        }
        query_capabilities2(target_, surface_, info_, output);
        for (size_t i = 0; i < abilities.size(); ++i) keep_abilities(ability_structs[i], abilities[i]);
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
            surface_.damaged_chains.emplace_back(to_text(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT));
        }
        const bool counted = output.supportedSurfaceCounters != sentinel;
        keep(counted ? read_capabilities(output, CapabilityQuery::_2ext) : std::nullopt, "VkSurfaceCapabilities2EXT");
        if (counted && surface_.capabilities)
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

    template <class Item>
    std::optional<ArrayAnswer> try_short_array(const auto& call, size_t length) {
        std::optional<ArrayAnswer> answer;
        if (length < 2) return answer;
        attempt([&] {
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
    for (int pass = 0; pass < 3; ++pass) {
        surface = blank;
        if (SurfaceQueries(target, surface).run(wants_mode)) return;
    }
    surface.unsteady = true;
}

void refresh(WindowSurface& target, Capabilities& capabilities, Mode& mode) {
    if (std::optional<Capabilities> now = query_khr(target)) {
        now->shared_present_usage_flags = capabilities.shared_present_usage_flags;
        capabilities = *now;
    }
    if (mode.scaling.status == ScalingStatus::reported || mode.min_image_extent) refresh_mode(target, mode);
}

}  // namespace vksi
