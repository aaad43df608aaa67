#include "program/event_outputs.hpp"

#include "program/event_words.hpp"
#include "render/formats/junit_xml.hpp"
#include "render/formats/terminal/page.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

void write_row(Page& page, const EventResult& it) {
    constexpr size_t name_width = 24;
    constexpr size_t indent = 4;
    constexpr Tone tones[] = {Tone::good, Tone::bad, Tone::warning, Tone::quiet};
    const bool is_control = it.event == ProgramEvent::none;
    const bool passes = it.verdict == EventVerdict::pass;
    const std::string outcome = cat(is_control && passes ? "runs" : to_text(it.outcome),
                                    it.verdict == EventVerdict::fail           ? " (FAILS)"
                                    : it.verdict == EventVerdict::inconclusive ? " (no verdict)"
                                                                               : "");
    page.add_text({padded(is_control ? "control run" : to_text(it.event), name_width)},
                  {outcome, tones[static_cast<size_t>(it.verdict)]}, name_width);
    if (is_control ? passes : it.doubt == EventDoubt::control_failed) return;
    const auto paragraph = [&](const Line& line) { page.add_text({std::string(indent, ' ')}, line, indent); };
    paragraph({it.detail});
    for (const std::string& line : it.output) page.add_text({"    | "}, {line, Tone::quiet}, indent + 2);
    if (!it.limit.empty()) paragraph({"Limit of the simulation: " + it.limit, Tone::quiet});
    page.add_command(indent, it.command_parts);
}

std::string render_table(const EventReport& report, const Style& style) {
    Page page(style);
    page.add_text(0, {"SIMULATED events, over " + describe(report.answers), Tone::warning});
    page.add_gap();
    write_row(page, report.control);
    for (const EventResult& it : report.events) write_row(page, it);
    page.add_gap();
    std::vector<std::string> counts;
    constexpr std::string_view words[] = {"passed", "failed", "without a verdict", "cannot happen here"};
    for (const EventVerdict verdict : every<EventVerdict>()) {
        if (const auto count = std::ranges::count(report.events, verdict, &EventResult::verdict))
            counts.push_back(cat(count, " ", words[static_cast<size_t>(verdict)]));
    }
    constexpr Tone tones[] = {Tone::good, Tone::bad, Tone::warning};
    const bool ran = report.control.verdict == EventVerdict::pass;
    page.add_text(0, {cat(counted(report.events.size(), "event"), ": ", join(counts), ".",
                          ran ? "" : " None was tried, since the program must first get through the control run."),
                      tones[static_cast<size_t>(report.status)]});
    return page.text();
}

JunitStatus junit_status_of(EventVerdict verdict) {
    switch (verdict) {
        case EventVerdict::pass: return JunitStatus::passed;
        case EventVerdict::fail: return JunitStatus::failure;
        case EventVerdict::skipped: return JunitStatus::skipped;
        case EventVerdict::inconclusive: break;
    }
    return JunitStatus::error;
}

JunitResult describe_test(const EventResult& result) {
    JunitResult test{junit_status_of(result.verdict), cat(result.outcome, ": ", result.detail), {result.detail}};
    for (const std::string& line : result.output) test.detail.push_back("output: " + line);
    if (!result.limit.empty()) test.detail.push_back("limit: " + result.limit);
    test.detail.push_back("reproduce: " + result.reproduce);
    return test;
}

std::string render_junit(const EventReport& report) {
    const std::string label = " (simulated)";
    JunitSuite suite("vkscaleinfo", label);
    suite.add_property("answers", describe(report.answers));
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
