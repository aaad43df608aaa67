// The sentences here are those of the Khronos loader's loader.c, from version 1.3.204 to 1.4.357.

#include "spec/loader_messages.hpp"

#include "base/os/private_paths.hpp"

namespace vksi {
namespace {

// Returns the name of the file that follows `lead` in the text, or an empty one.
std::string file_after(std::string_view lead, const std::string& text) {
    const std::string plain = without_folders(text);
    const size_t at = plain.find(lead);
    if (at == std::string::npos) return "";
    const std::string_view rest = std::string_view(plain).substr(at + lead.size());
    // A manifest's name may have blanks in it.
    constexpr std::string_view ending = ".json";
    if (const size_t end = rest.find(ending); end != std::string_view::npos)
        return std::string(rest.substr(0, end + ending.size()));
    std::string_view name = split(rest, ' ').front();
    if (name.ends_with('.') || name.ends_with(',')) name.remove_suffix(1);
    return std::string(name);
}

// Layers have manifests too, and the loader complains of both in the same words.
bool names_driver_manifest(const std::string& text, const std::vector<std::string>& driver_locations) {
    const auto is_named = [&](const std::string& location) { return has_text(text, location); };
    return has_text(text, "icd.d") || std::ranges::any_of(driver_locations, is_named);
}

// Returns an empty name if the message does not give a driver up.
std::string driver_given_up_in(const LoaderMessage& message, const std::vector<std::string>& driver_locations) {
    const std::string& text = message.text;
    if (has_text(text, "Skipping ICD JSON")) {
        const std::string file = file_after("ICD JSON file ", text);
        return file.empty() ? file_after("ICD JSON ", text) : file;
    }
    if (!message.is_error) return "";
    if (text.starts_with("loader_icd_scan: Failed loading library")) return file_after("ICD JSON ", text);
    if (text.starts_with("loader_scanned_icd_add:")) return file_after(" ICD ", text);
    if (text.starts_with("loader_get_json:") && names_driver_manifest(text, driver_locations))
        return file_after("JSON file ", text);
    return "";
}

}  // namespace

std::vector<UnloadedDriver> find_unloaded_drivers(const std::vector<LoaderMessage>& messages,
                                                  const std::vector<std::string>& driver_locations) {
    std::vector<UnloadedDriver> drivers;
    std::string previous;
    for (const LoaderMessage& message : messages) {
        const std::string file = driver_given_up_in(message, driver_locations);
        // The system's own words on a library that cannot be opened come just before the loader's.
        const bool follows_its_cause = message.text.starts_with("loader_icd_scan:") && !previous.empty();
        const std::string reason = follows_its_cause ? previous : message.text;
        previous = message.text;
        // A driver for another architecture is no loss. Only old loaders call it an error.
        const bool is_foreign = has_text(reason, "wrong ELF class") || has_text(reason, "with error 193");
        if (file.empty() || is_foreign || find_by(drivers, &UnloadedDriver::file, file)) continue;
        drivers.push_back({file, without_folders(reason)});
    }
    return drivers;
}

}  // namespace vksi
