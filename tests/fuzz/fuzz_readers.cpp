// The readers, and everything that a file which they accept is then put through.

#include "analysis/compare.hpp"
#include "analysis/gate.hpp"
#include "analysis/rules.hpp"
#include "import/import.hpp"
#include "render/render.hpp"
#include "report/json.hpp"

namespace {

void conclude(vksi::Report& report) {
    judge(report);
    add_verdicts(report);
    add_advice(report, {});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
    using namespace vksi;
    Report report;
    try {
        report = import_report({reinterpret_cast<const char*>(data), size});
    } catch (const UserError&) {
        return 0;
    }
    conclude(report);
    report.gate = evaluate_gate(report);
    // One format and one width for each input, since rendering costs more than reading.
    constexpr Format formats[] = {Format::table, Format::markdown, Format::junit, Format::html};
    const Format format = formats[size % 4];
    const std::string text = render(report, format, {.details = true, .width = 30 + size % 97});
    if (!is_utf8(text) || has_text(text, "\x1b")) std::abort();
    if (format != Format::table && has_text(text, "<script")) std::abort();
    const std::string saved = to_json(report);
    Report reread = report_from_json(saved);
    conclude(reread);
    if (to_json(reread) != saved || !make_diff(report, reread).changes.empty()) std::abort();
    return 0;
}
