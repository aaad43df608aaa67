#include "import/import.hpp"

#include "base/text/unicode.hpp"
#include "report/inferences.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

constexpr std::string_view what_to_run =
    "on that machine, run vkscaleinfo -o report.json, or a current vulkaninfo without options: vulkaninfo > "
    "vulkaninfo.txt";

// Skips a shell prompt, a Markdown fence or a sentence before the JSON.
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

size_t find_any(std::string_view text, std::initializer_list<std::string_view> parts) {
    size_t first = std::string_view::npos;
    for (const std::string_view part : parts) first = std::min(first, text.find(part));
    return first;
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> parts) {
    return find_any(text, parts) != std::string_view::npos;
}

// What a file of a neighbouring kind is; empty if it is none.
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

}  // namespace

SavedReport import_report(const std::string& text) {
    if (trim(text).empty()) throw UserError("it is empty");
    const size_t json = find_json(text);
    const size_t dump = find_any(
        text, {"Presentable Surfaces", "Vulkan Instance Version", "GPU id :", "Surface type",
               "Present Modes:", "VkSurfaceCapabilitiesKHR", "supportedPresentScaling", "VkPhysicalDeviceProperties:"});
    if ((json < dump && has_text(text, "\"passed_over\"") && !has_text(text, "\"devices\"")) ||
        has_text(text.substr(0, 8192), "<meta name=\"generator\" content=\"vkscaleinfo overview\">"))
        throw RenderedFile("this is an overview of several reports; give the reports themselves", true);
    if (json < dump && text.find("\"schema_version\"", json) != std::string::npos) return report_from_json(text, json);

    if (has_any(text,
                {"<title>vkscaleinfo", "Present scaling: ", "<testsuites name=\"vkscaleinfo", "## vkscaleinfo: "}) &&
        !has_text(text, "Presentable Surfaces"))
        throw RenderedFile("this is a rendered report; only the JSON one can be read, so save that with -o report.json",
                           false);
    if (const std::string_view what = name_neighbour(text, json < dump); !what.empty())
        throw UserError(cat("this is ", what, "; ", what_to_run));
    // Text that a bug report folds away in a <details> of its own has no such leaves.
    const bool is_html = has_text(text, "</summary></details>") || has_text(text, "<div id='wrapper'>");
    if (!is_html && has_any(lower(text.substr(0, 4096)), {"<!doctype html", "<html"}) && !has_text(text, "<pre"))
        throw UserError(
            cat("this is a web page, and not vulkaninfo's own HTML; download the raw file, or ", what_to_run));
    if (dump != std::string::npos) return read_dump(text, is_html);
    if (json != std::string::npos) return report_from_json(text, json);
    if (trim(text).starts_with("[")) return report_from_json(text);
    throw UserError("it is neither a vkscaleinfo JSON report nor vulkaninfo's text or HTML output");
}

bool starts_as_json(std::string_view text) { return trim(text).starts_with('{'); }

}  // namespace vksi
