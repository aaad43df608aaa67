#include "cli/options/values.hpp"

#include <cmath>
#include <cstdlib>

#include "base/os/system.hpp"
#include "base/text/unicode.hpp"
#include "compare/gate/only_in.hpp"
#include "program/event_outputs.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

using Words = std::vector<std::string>;

// An option may be repeated, and each value may be a list with commas.
Words items_of(const Words& values) {
    Words items;
    for (const std::string& value : values) append(items, texts_of(split(value, ',')));
    return items;
}

// "x11" stands for both of its kinds of surface. As it is, it is read as xcb.
Words with_both_x11_kinds(const Words& items) {
    Words expanded;
    for (const std::string& item : items) {
        expanded.push_back(item);
        const std::string name = lower(trim(item));
        if (name.starts_with("x11")) expanded.push_back("xlib" + name.substr(3));
    }
    return expanded;
}

// Returns what `parse` makes of each item, without repeats. "all" among them stands for no filter.
template <class Parse>
auto parse_filter(const Words& values, Parse parse) {
    std::vector<decltype(parse(""))> parsed;
    bool names_all = false;
    for (const std::string& item : with_both_x11_kinds(items_of(values))) {
        if (lower(trim(item)) == "all") {
            names_all = true;
        } else {
            add_once(parsed, parse(item));
        }
    }
    if (names_all) parsed.clear();
    return parsed;
}

// The empty name is that of a whole GPU, which nobody means by an empty value.
std::string parse_case_name(const std::string& typed) { return parse_case_pattern(trim(typed).empty() ? "/" : typed); }

std::optional<Format> format_of_file(const std::string& file) {
    constexpr std::pair<std::string_view, Format> endings[] = {
        {".json", Format::json}, {".csv", Format::csv},   {".md", Format::markdown}, {".markdown", Format::markdown},
        {".xml", Format::junit}, {".html", Format::html}, {".htm", Format::html},    {".txt", Format::table}};
    for (const auto& [ending, format] : endings) {
        if (lower(file).ends_with(ending)) return format;
    }
    return std::nullopt;
}

std::optional<Format> parse_format(const Arguments& typed) {
    std::optional<Format> format;
    if (typed.format) format = parse_typed<Format>(*typed.format, "format");
    if (!typed.json) return format;
    if (format && format != Format::json) throw UserError(cat("--json contradicts --format ", *format));
    return Format::json;
}

// --format is for the files whose ending says nothing.
Output parse_output(const std::string& file, std::optional<Format> asked) {
    std::optional<Format> format = format_of_file(file);
    if (!format) format = asked;
    const bool is_stream = file == "-" || is_stream_path(to_path(file));
    if (!format && !is_stream) {
        throw UserError(cat("cannot tell the format of '", file,
                            "'; end it in .json, .csv, .md, .xml, .html or .txt, or give --format"));
    }
    return {file == "/dev/stdout" ? "-" : file, format.value_or(Format::table)};
}

void check_format(Format format, Command command) {
    if (command == Command::diff && !contains(diff_formats, format)) {
        throw UserError(cat("diff cannot write ", format, "; choose from ", join(diff_formats)));
    }
    if (command == Command::replay && !contains(event_formats, format)) {
        throw UserError(cat("--event all cannot write ", format, "; choose from ", join(event_formats)));
    }
}

void add_to_gate(GateSettings& gate, const std::string& item, Command command) {
    const std::string name = typed_name(item);
    // Rules judge a driver, so a program has only the levels.
    if (from_text<Severity>(name) || command == Command::replay) {
        gate.fail_on = std::min(parse_typed<Severity>(item, "level"), gate.fail_on.value_or(Severity::error));
    } else if (name == "fix") {
        gate.fail_on_fix = true;
    } else {
        add_once(gate.rules, parse_rule(item));
    }
}

// Takes NAME@FRAME. Returns nothing if there is no @.
std::optional<uint32_t> parse_frame(const std::string& item) {
    const size_t at = item.find('@');
    if (at == std::string::npos) return std::nullopt;
    const std::optional<int64_t> frame = parse_integer(item.substr(at + 1));
    if (!frame || *frame < 0 || *frame > 1'000'000'000) {
        throw UserError(cat("--event ", item, ": after the @ comes the number of a frame, from 0 to 1000000000"));
    }
    return static_cast<uint32_t>(*frame);
}

}  // namespace

Selection parse_selection(const Arguments& typed) {
    if (typed.gpu == "") throw UserError("--gpu needs an index, part of a name, or vendor:device in hex");
    Selection selection{.gpu = repair_utf8(typed.gpu.value_or(""))};
    selection.surfaces =
        parse_filter(typed.surfaces, [](const std::string& item) { return parse_typed<SurfaceKind>(item, "surface"); });
    selection.present_modes = parse_filter(
        typed.modes, [](const std::string& item) { return parse_typed<PresentMode>(item, "present mode"); });
    for (const std::string& name : parse_filter(typed.cases, parse_case_name)) {
        if (is_pattern(name)) {
            selection.patterns.push_back(name);
        } else {
            selection.cases.push_back(parse_case(name));
        }
    }
    return selection;
}

std::vector<CasePattern> parse_skipped(const Arguments& typed) {
    std::vector<CasePattern> patterns;
    for (const std::string& item : with_both_x11_kinds(items_of(typed.skipped))) {
        add_once(patterns, CasePattern{.cases = parse_case_name(item)});
    }
    return patterns;
}

std::vector<Output> parse_outputs(const Arguments& typed, Command command) {
    const std::optional<Format> asked = parse_format(typed);
    std::vector<Output> outputs =
        mapped(typed.outputs, [&](const std::string& file) { return parse_output(file, asked); });
    if (!find_by(outputs, &Output::file, "-")) {
        // Once a file has the format that was asked for, the terminal gets the table.
        const bool is_still_wanted = asked && !find_by(outputs, &Output::format, *asked);
        outputs.push_back({"-", is_still_wanted ? *asked : Format::table});
    }
    for (const Output& output : outputs) check_format(output.format, command);
    return outputs;
}

std::optional<GateSettings> parse_gate(const Arguments& typed, Command command) {
    GateSettings gate{.baseline = !typed.baselines.empty()};
    for (const std::string& item : items_of(typed.fail_on)) add_to_gate(gate, item, command);
    if (typed.only_in) gate.only_in = parse_only_in(*typed.only_in, gate);
    if (gate.fail_on_fix && !gate.baseline)
        throw UserError("--fail-on fix needs a --baseline, whose rows may be fixed");
    if (gate.fail_on || !gate.rules.empty()) return gate;
    if (!gate.baseline) return std::nullopt;
    // Against a baseline, any new finding fails the run.
    gate.fail_on = Severity::warning;
    return gate;
}

std::chrono::milliseconds parse_timeout(const std::string& text) {
    char* end = nullptr;
    const double seconds = std::strtod(text.c_str(), &end);
    const bool is_in_range = seconds >= 0.001 && seconds <= 86400;
    if (*end != '\0' || !is_in_range) {
        throw UserError(cat("--timeout needs a number of seconds from 0.001 to 86400, not '", text, "'"));
    }
    return std::chrono::milliseconds(std::llround(seconds * 1000));
}

uint32_t parse_repeat(const std::string& text) {
    const std::optional<int64_t> runs = parse_integer(text);
    if (!runs || *runs < 1 || *runs > 1'000'000) {
        throw UserError(cat("--repeat needs a number of runs from 1 to 1000000, not '", text, "'"));
    }
    return static_cast<uint32_t>(*runs);
}

void parse_events(const Arguments& typed, ProgramRequest& request) {
    const Words items = items_of(typed.events);
    for (const std::string& item : items) {
        const std::optional<uint32_t> frame = parse_frame(item);
        const std::string name = lower(trim(item.substr(0, item.find('@'))));
        if (name != "all") {
            const auto event = parse_typed<ProgramEvent>(name, "event");
            request.events.push_back(frame ? ScheduledEvent{event, *frame} : scheduled(event));
            continue;
        }
        if (items.size() > 1) throw UserError("--event all takes no other event beside it");
        request.names_all = true;
        for (const ProgramEvent event : every<ProgramEvent>()) {
            if (event != ProgramEvent::none)
                request.events.push_back(scheduled(event, frame.value_or(default_event_frame)));
        }
    }
    if (!typed.skipped_events.empty() && !request.names_all) throw UserError("--skip-event is for --event all");
    for (const std::string& name : items_of(typed.skipped_events)) {
        const auto skipped = parse_typed<ProgramEvent>(name, "event");
        std::erase_if(request.events, [&](const ScheduledEvent& next) { return next.event == skipped; });
    }
    request.each_event_alone = request.names_all || typed.judge;
    if (request.each_event_alone && request.events.empty()) {
        throw UserError(request.names_all ? "--skip-event leaves no event to try" : "--judge needs an --event");
    }
    if (!request.each_event_alone) std::ranges::stable_sort(request.events, {}, &ScheduledEvent::frame);
}

}  // namespace vksi
