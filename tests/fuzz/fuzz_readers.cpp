// The readers, and everything that a file which they accept is then put through.

#include "base/text/unicode.hpp"
#include "compare/baseline/results_csv.hpp"
#include "import/import.hpp"
#include "render/render.hpp"
#include "render/words/presentation.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

std::string show(const Assessment& run, const SavedReport& saved, Format format, const Style& style) {
    const Review review = review_report(run, std::nullopt, nullptr, saved.conclusions);
    Presentation shown = present(run, review, saved.conclusions, {});
    shown.foreign_keys = saved.foreign_keys;
    return render(shown, format, style);
}

void try_as_report(const std::string& text) {
    SavedReport saved;
    try {
        saved = import_report(text);
    } catch (const UserError&) {
        return;
    }
    const auto run = std::make_shared<const Assessment>(assess(saved.report, saved.conclusions.findings));
    // One format and one width for each input, since rendering costs more than reading.
    constexpr Format formats[] = {Format::table, Format::markdown, Format::junit, Format::html, Format::csv};
    const Format format = formats[text.size() % std::size(formats)];
    const std::string output = show(*run, saved, format, {.details = true, .width = 30 + text.size() % 97});
    if (repair_utf8(output) != output || has_text(output, "\x1b")) std::abort();
    if (format != Format::table && has_text(output, "<script")) std::abort();

    const std::string json = show(*run, saved, Format::json, {});
    const SavedReport reread = report_from_json(json);
    const Assessment again = assess(reread.report, reread.conclusions.findings);
    if (show(again, reread, Format::json, {}) != json) std::abort();
    if (!ReportPair(run, again).differences().empty()) std::abort();
}

void try_as_results(const std::string& text) {
    ResultsFile results;
    try {
        results = parse_results_csv(text);
    } catch (const UserError&) {
        return;
    }
    Baseline baseline;
    baseline.add_rows(results.rows);
    if (baseline.rows().size() != results.rows.size()) std::abort();
}

}  // namespace
}  // namespace vksi

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
    std::string text;
    try {
        text = vksi::decode_text({reinterpret_cast<const char*>(data), size});
    } catch (const vksi::UserError&) {
        return 0;
    }
    vksi::try_as_report(text);
    vksi::try_as_results(text);
    return 0;
}
