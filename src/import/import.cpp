#include "import/import.hpp"

#include "base/text/unicode.hpp"
#include "import/line_prefixes.hpp"
#include "import/vulkaninfo.hpp"
#include "report/inferences.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

constexpr std::string_view what_to_run =
    "on that machine, run vkscaleinfo -o report.json, or a current vulkaninfo without options: vulkaninfo > "
    "vulkaninfo.txt";

// Each of these starts a line, apart from its indentation. All but the first are a dump's.
constexpr std::string_view known_landmarks[] = {"\"schema_version\"",
                                                "Vulkan Instance Version",
                                                "Presentable Surfaces",
                                                "GPU id :",
                                                "Surface type",
                                                "Present Modes:",
                                                "VkSurfaceCapabilitiesKHR",
                                                "supportedPresentScaling",
                                                "VkPhysicalDeviceProperties:"};

// Returns where the JSON starts. Skips a shell prompt, a Markdown fence or a sentence before the JSON.
size_t find_json(std::string_view text) {
    for (size_t start = 0; start < text.size();) {
        const size_t first = text.find_first_not_of(" \t\r\n", start);
        if (first == std::string_view::npos) break;
        const std::string_view rest = trim(text.substr(first + 1));
        if (text[first] == '{' && (rest.empty() || rest[0] == '"' || rest[0] == '}')) return first;
        start = text.find_first_of("\r\n", first);
    }
    return std::string_view::npos;
}

size_t find_dump(std::string_view text) {
    size_t first = std::string_view::npos;
    for (const std::string_view landmark : std::span(known_landmarks).subspan(1))
        first = std::min(first, text.find(landmark));
    return first;
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](std::string_view part) { return has_text(text, part); });
}

// Says what the file is, if it is of a kind that people mistake for a dump. Otherwise returns an empty text.
std::string_view name_neighbour(std::string_view text, bool is_json) {
    if (is_json && has_any(text, {"\"reportversion\"", "\"surfacecapabilities\"", "gpuinfo.org"}))
        return "a report from gpuinfo.org or its Caps Viewer, which has nothing on present scaling";
    if (is_json && has_any(text, {"\"Presentable Surfaces\"", "\"Vulkan Instance Version\""}))
        return "the output of vulkaninfo --vkconfig_output, a layout that this tool does not read";
    // In text, HTML or JSON. Where it logged vulkaninfo itself, the dump is still read.
    if (!has_text(text, "Presentable Surfaces") &&
        has_any(text, {") returns void:", ") returns VkResult ", "Vulkan API Dump", "\"apiCalls\""}))
        return "a log of the api_dump layer, and not vulkaninfo's output";
    if (is_json && has_any(text, {"\"VkPhysicalDeviceProperties\"", "schema.khronos.org", "\"ArrayOfVk"}))
        return "the output of vulkaninfo --json, which holds no surfaces";
    if (has_any(text, {"Vulkan API Version: 1.0", "Vulkan API Version: <div class='val'>1.0"}) &&
        has_any(text, {"VULKAN INFO", "VULKANINFO", "Instance Extensions"}))
        return "the output of vulkaninfo 1.0, which is too old to be read";
    if (has_any(text, {"Presentable Surfaces", "VkPhysicalDeviceProperties", "Surface type"})) return "";
    if (has_text(text, "Devices:") && has_text(text, "GPU0:"))
        return "the output of vulkaninfo --summary, which holds no surfaces";
    if (has_any(text, {"Cannot create Vulkan instance", "vulkaninfo.h:", "vulkaninfo.cpp:", "vulkaninfo.c:"}))
        return "the error message of a vulkaninfo that failed, with no surfaces before it";
    return "";
}

SavedReport read_dump(std::string_view text, bool is_html) {
    SavedReport dump{import_vulkaninfo(text, is_html)};
    interpret_dump(dump.report);
    return dump;
}

bool is_overview(std::string_view text, bool is_json) {
    if (is_json && has_text(text, "\"passed_over\"") && !has_text(text, "\"devices\"")) return true;
    return has_text(text.substr(0, 8192), "<meta name=\"generator\" content=\"vkscaleinfo overview\">");
}

// A bug report may hold our table and a dump, and then the dump is read.
bool is_rendered_report(std::string_view text) {
    if (has_text(text, "Presentable Surfaces")) return false;
    return has_any(text,
                   {"<title>vkscaleinfo", "Present scaling: ", "<testsuites name=\"vkscaleinfo", "## vkscaleinfo: "});
}

// Text that a bug report folds away in a <details> of its own has no such leaves.
bool is_vulkaninfo_html(std::string_view text) { return has_any(text, {"</summary></details>", "<div id='wrapper'>"}); }

bool is_web_page(std::string_view text) {
    return has_any(lower(text.substr(0, 4096)), {"<!doctype html", "<html"}) && !has_text(text, "<pre");
}

SavedReport import_clean_text(std::string_view text) {
    if (trim(text).empty()) throw UserError("it is empty");
    const size_t json = find_json(text);
    const size_t dump = find_dump(text);
    const bool is_json = json < dump;
    if (is_overview(text, is_json)) {
        throw RenderedFile("this is an overview of several reports; give the reports themselves", true);
    }
    if (is_json && has_text(text.substr(json), "\"schema_version\"")) return report_from_json(text, json);
    if (is_rendered_report(text)) {
        throw RenderedFile("this is a rendered report; only the JSON one can be read, so save that with -o report.json",
                           false);
    }
    if (const std::string_view what = name_neighbour(text, is_json); !what.empty()) {
        throw UserError(cat("this is ", what, "; ", what_to_run));
    }
    const bool is_html = is_vulkaninfo_html(text);
    if (!is_html && is_web_page(text)) {
        throw UserError(
            cat("this is a web page, and not vulkaninfo's own HTML; download the raw file, or ", what_to_run));
    }
    if (dump != std::string_view::npos) return read_dump(text, is_html);
    // The JSON reader says best what is wrong with these.
    if (json != std::string_view::npos) return report_from_json(text, json);
    if (trim(text).starts_with("[")) return report_from_json(text);
    throw UserError("it is neither a vkscaleinfo JSON report nor vulkaninfo's text or HTML output");
}

}  // namespace

SavedReport import_report(const std::string& text) {
    // In HTML, every line starts with the same tags, and they are needed.
    const bool may_have_prefixes = !starts_as_json(text) && !is_vulkaninfo_html(text);
    const std::optional<std::string> clean =
        may_have_prefixes ? without_line_prefixes(text, known_landmarks) : std::nullopt;
    return import_clean_text(clean ? *clean : text);
}

bool starts_as_json(std::string_view text) { return trim(text).starts_with('{'); }

}  // namespace vksi
