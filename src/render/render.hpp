#pragma once

#include <functional>
#include "report/program.hpp"

namespace vksi {

VKSI_ENUM(Format, table, json, markdown, junit, html, piglit)

struct Style {
    bool colour = false;
    bool symbols = false;
    bool details = false;  // for the table
    size_t width = 80;
};

void add_verdicts(Report& report);

// Pure functions of a judged report.
std::string render(const Report& report, Format format, const Style& style);
std::string render_table(const Report& report, const Style& style);
std::string render_markdown(const Report& report);
std::string render_junit(const Report& report);
std::string render_html(const Report& report);
std::string render_piglit(const Report& report, const Style& style);
bool fails_under_piglit(const Report& report);

inline bool renders_diff(Format format) { return contains({Format::table, Format::json, Format::markdown}, format); }
std::string render(const Diff& diff, Format format, const Style& style);
std::string render_table(const Diff& diff, const Style& style);
std::string render_markdown(const Diff& diff);

struct ManyReports;
inline bool renders_overview(Format format) { return format != Format::junit && format != Format::piglit; }
std::string render(const ManyReports& many, Format format, const Style& style);
std::string render_table(const ManyReports& many, const Style& style);
std::string render_markdown(const ManyReports& many);
std::string render_html(const ManyReports& many);

inline bool renders_events(Format format) { return contains({Format::table, Format::json, Format::junit}, format); }
std::string render(const EventReport& report, Format format, const Style& style);
std::string render_table(const EventReport& report, const Style& style);
std::string render_junit(const EventReport& report);
// Its detail and its limit.
void add_words(EventResult& result);
std::string describe(const AnswerSource& answers);
inline constexpr std::string_view layer_not_loaded_hint =
    "The replay layer was never loaded: the program ended before it used Vulkan, is a 32-bit one, runs in a sandbox, "
    "has layers turned off, or did not wait for a process that it started.";

// For XML and HTML, in text and in attributes.
std::string escape_markup(std::string_view text);
// A saved report can hold any address, so only the specification's become links.
bool is_spec_link(std::string_view address);

// The machine that prints the report.
struct Shell {
#ifdef _WIN32
    bool is_windows = true;
#else
    bool is_windows = false;
#endif
    // Whether a layer that is installed here is turned on or off by this NAME=value.
    std::function<bool(const std::string&)> is_layer_switch{};
};

// Gives each finding of a judged report its explanation and the command that reproduces it.
void add_advice(Report& report, const Shell& shell);
// Gives each run its words and the command that repeats it.
void add_advice(EventReport& report, const ProgramRequest& request, const Shell& shell);

}  // namespace vksi
