#include "import/surface_completion.hpp"

#include "base/vulkan/vulkan.hpp"
#include "phrases/phrases.hpp"
#include "report/lookup.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

std::string why_unanswered(const DumpSurface& block) {
    if (block.first_damaged_line) return "the text is damaged";
    if (block.ends_the_file && (!block.missing.empty() || !block.asked_per_mode)) {
        return "the text ends before any answer about scaling";
    }
    if (block.asked_per_mode) return "vulkaninfo printed no answer for this mode";
    if (block.asked_without_mode) return "this vulkaninfo asked without a present mode, which is no valid query";
    return "this vulkaninfo did not ask about scaling";
}

ScalingSupport not_recorded(const std::string& why) {
    return {ScalingStatus::not_queried, {ReasonCode::not_recorded, why}};
}

// vulkaninfo asks every GPU, and prints its own zeros or the loader's for one that has no answer.
Mode trusted_answer(PresentMode name, const DumpSurface& block, const Device& device) {
    const std::optional<Support>& support = device.swapchain_maintenance1;
    if (support && !support->extension)
        return {.mode = name, .scaling = {ScalingStatus::no_extension, no_extension_reason}};
    const Mode* const answer = find_by(block.answered_modes, &Mode::mode, name);
    if (!answer) return {.mode = name, .scaling = not_recorded(why_unanswered(block))};
    if (answer->scaling.methods.bits != 0) return *answer;

    if (!support && answer->compatible_modes == std::vector<PresentMode>{}) {
        return {
            .mode = name,
            .scaling = not_recorded("the answer is all zeros, and the dump does not say if the GPU has the extension")};
    }
    Mode mode = *answer;
    if (!was_read_whole(block.data, "supportedPresentScaling")) {
        mode.scaling = not_recorded("the dump names only methods that are unknown to this tool");
    }
    return mode;
}

// vulkaninfo also queries a GPU that cannot present to the surface.
bool offers_nothing(const DumpSurface& block) {
    const Surface& data = block.data;
    const bool has_no_format = data.formats && data.formats->empty();
    const bool has_no_mode = data.listed_modes && data.listed_modes->empty() && block.answered_modes.empty();
    return has_no_format && has_no_mode && data.partly_read.empty();
}

Surface complete_surface(SurfaceKind kind, const DumpSurface& block, const Device& device) {
    if (offers_nothing(block)) {
        return {kind,
                SurfaceStatus::cannot_present,
                {ReasonCode::cannot_present, "vulkaninfo lists no format and no present mode"}};
    }
    Surface surface = block.data;
    surface.kind = kind;
    std::vector<PresentMode> modes = surface.listed_modes.value_or(std::vector<PresentMode>{});
    for (const Mode& mode : block.answered_modes) add_once(modes, mode.mode);

    surface.status = SurfaceStatus::probed;
    if (!surface.listed_modes && modes.empty() && !surface.capabilities) {
        surface.status = SurfaceStatus::skipped;
        surface.reason = {ReasonCode::not_recorded, "the text lacks " + join(block.missing)};
    }
    for (const PresentMode name : modes) {
        constexpr size_t most_modes = 64;
        if (surface.present_modes.size() == most_modes || find_by(surface.present_modes, &Mode::mode, name)) continue;
        Mode& mode = surface.present_modes.emplace_back(trusted_answer(name, block, device));
        plan_attempts(mode, mode.scaling.status == ScalingStatus::reported,
                      {ReasonCode::not_requested, "vulkaninfo creates no swapchain"});
    }
    // Some versions chain this struct for every GPU, and print zero for those without the extension.
    if (surface.capabilities && !contains(device.extensions, extension::shared_presentable_image)) {
        surface.capabilities->shared_present_usage_flags.reset();
    }
    return surface;
}

}  // namespace

std::vector<Surface> complete_surfaces(const std::vector<DumpSurface>& blocks, const Device& device) {
    std::vector<Surface> surfaces;
    for (const DumpSurface& block : blocks) {
        for (const SurfaceKind kind : block.kinds.empty() ? std::vector{SurfaceKind::unknown} : block.kinds) {
            Surface surface = complete_surface(kind, block, device);
            Surface* const earlier = find_by(surfaces, &Surface::kind, kind);
            if (!earlier) {
                surfaces.push_back(std::move(surface));
                continue;
            }
            // Versions 1.1.126 to 1.2.132 list every GPU's answers under each GPU.
            const bool comes_once = kind != SurfaceKind::display && kind != SurfaceKind::unknown;
            if (comes_once && block.missing.empty() && *earlier != surface) {
                *earlier = {kind,
                            SurfaceStatus::skipped,
                            {ReasonCode::not_recorded, "the dump mixes up the answers of several GPUs"}};
            }
        }
    }
    std::ranges::sort(surfaces, {}, &Surface::kind);
    return surfaces;
}

}  // namespace vksi
