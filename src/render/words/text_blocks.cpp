#include "render/words/text_blocks.hpp"

#include "phrases/phrases.hpp"

namespace vksi {
namespace {

// "llvmpipe (LLVM 15.0.6, 256 bits)" needs no "(LLVM 15.0.6)" after its driver's version.
std::string without_repeated_note(const std::string& driver_info, const std::string& gpu_name) {
    const size_t open = driver_info.rfind(" (");
    if (open == std::string::npos || !driver_info.ends_with(')')) return driver_info;
    const std::string note = driver_info.substr(open + 2, driver_info.size() - open - 3);
    return has_text(gpu_name, note) ? driver_info.substr(0, open) : driver_info;
}

std::string list_briefly(std::vector<std::string> names) {
    constexpr size_t most_listed = 6;
    if (names.size() <= most_listed) return join(names);
    return cat(names[0], ", ", names[1], " and ", names.size() - 2, " more");
}

}  // namespace

std::string contents_of(const Block& block) {
    std::string text = block.remark.text;
    for (const Row& row : block.rows) {
        for (const Line& cell : row.cells) text += "\n" + cell.text;
    }
    return text;
}

std::string capitalised(std::string_view text) {
    if (text.empty()) return "";
    return cat(upper(text.substr(0, 1)), text.substr(1));
}

std::string join_present(std::vector<std::string> parts, std::string_view separator) {
    std::erase(parts, "");
    return join(parts, separator);
}

std::string name_surface(const Surface& surface) {
    if (!surface.host) return to_text(surface.kind);
    return cat(surface.kind, " (on ", *surface.host, ")");
}

std::string name_driver(const Device& device, bool with_api_version) {
    Device brief{.name = device.name,
                 .driver_name = device.driver_name,
                 .driver_info = without_repeated_note(device.driver_info, device.name),
                 .driver_version = device.driver_version};
    if (with_api_version) brief.api_version = device.api_version;
    const bool is_mesa = brief.driver_info.starts_with("Mesa");
    if (is_mesa && has_text(brief.driver_name, "Mesa")) brief.driver_name.clear();
    return describe_driver(brief, is_mesa || !with_api_version ? "" : "driver ");
}

std::string describe_cases(const std::vector<CaseId>& cases) {
    // What follows the surface in each name.
    std::map<SurfaceKind, std::vector<std::string>> rests;
    for (const CaseId& name : cases) {
        if (!name.kind) continue;
        std::vector<std::string>& rest = rests[*name.kind];
        if (name.mode) rest.push_back(to_text(name).substr(to_text(*name.kind).size() + 1));
    }
    const std::vector<SurfaceKind> kinds = mapped(rests, [](const auto& entry) { return entry.first; });
    std::vector<std::string> parts;
    for (const auto& alike : group_equal(kinds, [&](SurfaceKind kind) { return rests.at(kind); })) {
        parts.push_back(join_present({join(alike), list_briefly(rests.at(alike.front()))}, ": "));
    }
    return join(parts, "; ");
}

bool has_every_gravity(const ScalingSupport& scaling) {
    return scaling.gravity_x == Flags<Gravity>::all() && scaling.gravity_y == Flags<Gravity>::all();
}

std::string source_label(Source source) {
    switch (source) {
        case Source::replay: return "REPLAY: these answers come from a saved report, not from the GPU that is named";
        case Source::example: return "EXAMPLE: this data is made up, and was not measured";
        case Source::vulkaninfo: return "FROM VULKANINFO: only what the driver claims; no swapchain was tried";
        case Source::probe: break;
    }
    return "";
}

}  // namespace vksi
