#include "program/event_outputs.hpp"

#include "program/event_words.hpp"
#include "program/validation_setup.hpp"
#include "render/formats/junit_xml.hpp"
#include "render/formats/terminal/page.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

// How each verdict is shown.
struct VerdictLook {
    EventVerdict verdict;
    std::string_view mark;  // after the outcome
    std::string_view in_total;
    Tone tone;
    JunitStatus junit;
};

constexpr VerdictLook verdict_looks[] = {
    {EventVerdict::pass, "", "passed", Tone::good, JunitStatus::passed},
    {EventVerdict::fail, " (FAILS)", "failed", Tone::bad, JunitStatus::failure},
    // JUnit has no warnings, and this is neither a pass nor a failure.
    {EventVerdict::warn, " (warning)", "with a warning", Tone::warning, JunitStatus::skipped},
    {EventVerdict::inconclusive, " (no verdict)", "without a verdict", Tone::warning, JunitStatus::error},
    {EventVerdict::skipped, "", "cannot happen here", Tone::quiet, JunitStatus::skipped},
};

const VerdictLook& look_of(const EventResult& result) {
    return *find_by(verdict_looks, &VerdictLook::verdict, result.verdict);
}

void write_row(Page& page, const EventResult& result) {
    constexpr size_t name_width = 24;
    constexpr size_t indent = 4;
    const bool is_control = result.event == ProgramEvent::none;
    const Line name{padded(is_control ? "control run" : to_text(result.event), name_width)};
    const VerdictLook& look = look_of(result);
    if (is_control && result.verdict == EventVerdict::pass) return page.add_text(name, {"runs", look.tone}, name_width);

    const std::string outcome = cat(result.outcome, look.mark);
    const bool needs_no_action = result.verdict == EventVerdict::pass || result.verdict == EventVerdict::skipped;
    if (needs_no_action) return page.add_text(name, {cat(outcome, ". ", result.detail), look.tone}, name_width);
    if (!is_control && result.as_in_control)
        return page.add_text(name, {outcome + ", as in the control run", look.tone}, name_width);
    page.add_text(name, {outcome, look.tone}, name_width);
    if (!is_control && result.doubt == EventDoubt::control_failed) return;
    page.add_paragraph(indent, {result.detail});
    for (const std::string& line : result.output) page.add_text({"    | "}, {line, Tone::quiet}, indent + 2);
    if (!result.limit.empty()) page.add_paragraph(indent, {"Limit of the simulation: " + result.limit, Tone::quiet});
    page.add_command(indent, result.command_parts);
}

std::string describe_totals(const EventReport& report) {
    if (report.events.empty()) return cat("Only the control run was made: ", look_of(report.control).in_total, ".");
    const std::string events = counted(report.events.size(), "event");
    if (report.events.front().doubt == EventDoubt::control_failed)
        return cat(events, ": none was tried, since the program must first get through the control run.");
    std::vector<std::string> counts;
    for (const VerdictLook& look : verdict_looks) {
        const auto count = std::ranges::count(report.events, look.verdict, &EventResult::verdict);
        if (count > 0) counts.push_back(cat(count, " ", look.in_total));
    }
    return cat(events, ": ", join(counts), ".");
}

std::string describe_validation(const EventReport& report) {
    if (report.validated) return "Synchronisation was checked by the Khronos validation layer.";
    return cat("Synchronisation was not checked: ", explain(report.why_not_validated), ".");
}

std::string render_table(const EventReport& report, const Style& style) {
    Page page(style);
    page.add_text(0, {"SIMULATED events, over " + describe(report.answers), Tone::warning});
    page.add_gap();
    write_row(page, report.control);
    for (const EventResult& result : report.events) write_row(page, result);
    page.add_gap();
    Tone tone = report.status == GateStatus::pass ? Tone::good : Tone::warning;
    if (report.status == GateStatus::fail) tone = Tone::bad;
    page.add_text(0, {describe_totals(report), tone});
    page.add_text(0, {describe_validation(report), report.validated ? Tone::quiet : Tone::warning});
    return page.text();
}

JunitResult describe_test(const EventResult& result) {
    JunitResult test{look_of(result).junit, cat(result.outcome, ": ", result.detail), {result.detail}};
    for (const std::string& line : result.output) test.detail.push_back("output: " + line);
    if (!result.limit.empty()) test.detail.push_back("limit: " + result.limit);
    test.detail.push_back("reproduce: " + result.reproduce);
    return test;
}

std::string render_junit(const EventReport& report) {
    const std::string label = " (simulated)";
    JunitSuite suite("vkscaleinfo", label);
    suite.add_property("answers", describe(report.answers));
    suite.add_property("validation", describe_validation(report));
    suite.add("events", "control", describe_test(report.control));
    for (const EventResult& result : report.events) suite.add("events", to_text(result.event), describe_test(result));
    return to_junit_xml({suite}, label);
}

}  // namespace

std::string render(const EventReport& report, Format format, const Style& style) {
    if (format == Format::json) return to_json(report);
    if (format == Format::junit) return render_junit(report);
    return render_table(report, style);
}

}  // namespace vksi
