#include "report/inferences.hpp"

#include "report/attempt.hpp"

namespace vksi {
namespace {

std::optional<std::string> twin_of(std::string format) {
    for (const auto& [own, other] :
         {std::pair<std::string_view, std::string_view>{"_unorm", "_srgb"}, {"_srgb", "_unorm"}}) {
        const size_t at = format.find(own);
        if (at == std::string::npos) continue;
        format.replace(at, own.size(), other);
        return names(ImageFormat{}).value_of(format) ? std::optional(format) : std::nullopt;
    }
    return std::nullopt;
}

// Those with a twin that the specification makes every GPU render to.
bool is_always_renderable(const std::string& format) {
    return contains({"r8_unorm", "r8g8_unorm", "r8g8b8a8_unorm", "r8g8b8a8_srgb", "b8g8r8a8_unorm", "b8g8r8a8_srgb",
                     "a8b8g8r8_unorm_pack32", "a8b8g8r8_srgb_pack32"},
                    format);
}

// vulkaninfo zeroes its array, and IMMEDIATE is 0. No driver would list one mode over and over.
void drop_zeroed_mode_list(Mode& mode) {
    const size_t size = mode.compatible_modes ? mode.compatible_modes->size() : 0;
    if (size > 1 && mode.compatible_modes == std::vector(size, PresentMode::immediate)) {
        note_unwritten_mode_list(mode, static_cast<uint32_t>(size));
    }
}

}  // namespace

std::vector<std::string> find_unlisted_twins(const std::vector<SurfaceFormat>& listed,
                                             const std::function<bool(const std::string& format)>& is_renderable) {
    std::vector<std::string> twins;
    for (const SurfaceFormat& format : listed) {
        const std::optional<std::string> twin = twin_of(format.format);
        if (format.color_space != "srgb_nonlinear" || !twin ||
            contains(listed, SurfaceFormat{*twin, format.color_space}))
            continue;
        if (is_renderable(*twin)) add_once(twins, *twin);
    }
    return twins;
}

void interpret_dump(Report& dump) {
    for (Device& device : dump.devices) {
        for (Surface& surface : device.surfaces) {
            if (surface.formats)
                surface.unlisted_renderable_twins = find_unlisted_twins(*surface.formats, is_always_renderable);
            for (Mode& mode : surface.present_modes) drop_zeroed_mode_list(mode);
        }
    }
}

}  // namespace vksi
