#include "render/formats/piglit.hpp"

#include "compare/gate/harness.hpp"
#include "render/formats/terminal/table.hpp"

namespace vksi {
namespace {

constexpr std::string_view piglit_prefix = "PIGLIT:";

// deqp-runner reads a name with a regular expression, and not as JSON.
std::string full_name_of(const Assessment& run, const PiglitSubtest& subtest) {
    std::string name = lower(subtest.name);
    for (char& letter : name) {
        if (!is_made_of({&letter, 1}, "-/")) letter = '_';
    }
    if (!subtest.device || run.report().devices.size() == 1) return name;
    return cat(name_gpu_for_harness(run, *subtest.device), "/", name);
}

// deqp-runner fails a name that comes twice, so each has one line, with its worst result.
std::string write_subtests(const Assessment& run, const std::vector<PiglitSubtest>& subtests) {
    std::string lines;
    for (const auto& namesakes :
         group_equal(subtests, [&](const PiglitSubtest& one) { return full_name_of(run, one); })) {
        const std::string name = full_name_of(run, namesakes.front());
        lines += cat(piglit_prefix, R"( {"subtest": {")", name, R"(": ")", worst_of(namesakes), "\"}}\n");
    }
    return lines;
}

// deqp-runner looks for the prefix anywhere in a line, so a GPU's name could pass for a result.
std::string without_prefix(std::string text) {
    for (size_t at = text.find(piglit_prefix); at != std::string::npos; at = text.find(piglit_prefix, at)) {
        text.insert(at + piglit_prefix.size() - 1, " ");
    }
    return text;
}

}  // namespace

std::string render_piglit(const Presentation& shown, const Style& style) {
    const std::vector<PiglitSubtest> subtests = list_piglit_subtests(shown.run, shown.review.gate);
    std::string text = without_prefix(render_table(shown, style)) + "\n";
    text += write_subtests(shown.run, subtests);
    // deqp-runner needs a blank before the brace, and piglit reads only lines that start with the prefix. So each of
    // them finds one result.
    const std::string result = cat(piglit_prefix, R"( {"result": ")", worst_of(subtests), "\"");
    text += cat("For deqp-runner, ", result, " }\n");
    return text + result + "}\n";
}

}  // namespace vksi
