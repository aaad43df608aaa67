#include "supervisor/manifests.hpp"

#include "base/os/files.hpp"
#include "base/text/json.hpp"
#include "base/text/unicode.hpp"

namespace vksi {

namespace fs = std::filesystem;

std::vector<std::string> find_driver_manifests() {
    std::vector<std::string> locations = listed_in("VK_DRIVER_FILES");
    if (locations.empty()) locations = listed_in("VK_ICD_FILENAMES");
    if (locations.empty()) {
        locations = listed_in("VK_ADD_DRIVER_FILES");
        append(locations, standard_driver_locations());
    }
    return find_manifests(locations);
}

std::vector<std::string> find_manifests(const std::vector<std::string>& locations) {
    std::vector<std::string> manifests;
    for (const std::string& location : locations) {
        std::error_code error;
        std::vector<std::string> found;
        if (fs::is_regular_file(to_path(location), error)) found.push_back(location);
        for (fs::directory_iterator entry(to_path(location), error); !error && entry != fs::directory_iterator();
             entry.increment(error)) {
            if (entry->path().extension() == ".json") found.push_back(from_path(entry->path()));
        }
        std::ranges::sort(found);
        for (const std::string& manifest : found) add_once(manifests, manifest);
    }
    return manifests;
}

const Json& member_of(const Json& object, const char* key) {
    static const Json null;
    return object.contains(key) ? object[key] : null;
}

Json read_loader_file(const std::string& path) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(to_path(path), ignored)) return {};
    try {
        // The loader takes a description in any code page.
        return parse_json_leniently(decode_text(read_file(path)));
    } catch (const UserError&) {
        return {};
    }
}

std::vector<std::string> find_driver_libraries() {
    std::vector<std::string> libraries;
    for (const std::string& manifest : find_driver_manifests()) {
        const Json file = read_loader_file(manifest);
        const Json& path = member_of(member_of(file, "ICD"), "library_path");
        if (path.is_string()) libraries.push_back(from_path(to_path(path.get<std::string>()).filename()));
    }
    return libraries;
}

// Beside another driver, SwiftShader's refusal of Vulkan 1.4 would not show: the loader just goes on without it.
std::optional<uint32_t> newest_safe_minor() {
    const std::vector<std::string> manifests = find_driver_manifests();
    const bool beside_another = manifests.size() > 1 && has_text(lower(join(manifests)), "swiftshader");
    if (!beside_another) return std::nullopt;
    return 3;
}

Variables variables_for_drivers(const std::vector<std::string>& manifests) {
    if (manifests.empty()) return {};
    const std::string list = join(manifests, std::string(1, path_list_separator));
    // The second is the name that loaders before 1.3.207 know.
    return {"VK_DRIVER_FILES=" + list, "VK_ICD_FILENAMES=" + list, "VK_ADD_DRIVER_FILES="};
}

}  // namespace vksi
