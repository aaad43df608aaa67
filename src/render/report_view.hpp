#pragma once

// What a report says to a person, worded and grouped once. The table, Markdown and HTML only lay it out.
// Its text is not escaped yet.

#include "report/lookup.hpp"

namespace vksi {

enum class Tone { plain, good, warning, bad, quiet };

struct Line {
    std::string text;
    Tone tone = Tone::plain;
    bool operator==(const Line&) const = default;
};

struct Mark {
    std::string_view text;  // three letters at most
    Tone tone;
    std::string_view meaning;
    bool operator==(const Mark&) const = default;
};
// Null stands for a legal combination that a filter left out.
Mark mark_of(const Attempt* attempt);

struct Row {
    std::vector<Line> cells;
    std::vector<Located> evidence{};  // the attempts behind the last cell
    bool has_matrix = false;
};

// Rows under one label, or a remark in their place.
struct Block {
    std::string label;
    std::vector<Row> rows;
    Line remark{};
};

struct Table {
    std::vector<std::string> header;  // the first is above the labels
    std::vector<Block> blocks;
};

// The outcomes of modes in which they are equal. Column 0 is "no gravity"; then come all of `gravity_y` under each of
// `gravity_x`.
struct Matrix {
    std::string where;
    std::vector<Located> modes;
    std::vector<Scaling> rows{};
    std::vector<Gravity> gravity_x{};
    std::vector<Gravity> gravity_y{};
    std::vector<std::pair<Combination, Mark>> marks{};

    std::vector<Combination> row(Scaling scaling) const;
    Mark mark(const Combination& cell) const {
        return find_by(marks, &std::pair<Combination, Mark>::first, cell)->second;
    }
};

struct Headline {
    Line whole;
    std::string brief;  // a few words, for a list of GPUs
};

struct DeviceView {
    const Device* device;
    std::string driver;
    Headline verdict;
    Table modes{};
    std::vector<Matrix> matrices{};
    std::vector<Mark> legend{};
    Table lifecycle{};
    Table timings{};
    std::vector<Line> remarks{};
};

// Findings that one bug accounts for.
struct Cause {
    const Finding* first;
    std::vector<const Finding*> all;
    Line label;            // "error", "warning" or "known"
    std::string headline;  // "aspect_ratio_stretch ignores gravity"
    std::string tag;       // "picture-mismatch, 8 cases"
    std::string example;   // where it shows, and the values there
    std::vector<std::string> paragraphs;
};

struct ChangeGroup {
    Change change;  // the first, with the unchecked cases of all
    std::string where{};
};

struct ChangeSection {
    Line title;  // "Regressions (3)"
    std::vector<ChangeGroup> groups;
};

struct ReportView {
    std::vector<Line> banners{};
    std::vector<DeviceView> devices{};
    std::vector<Cause> causes;
    std::vector<ChangeSection> baseline{};
    Line total{};
    Line gate{};  // empty if the report has none
};

ReportView view(const Report& report);
DeviceView view_device(const Report& report, const Device& device);
Headline describe_verdict(const Report& report, const Device& device);
// Both have no blocks if there is nothing to show.
Table tabulate_lifecycle(const Report& report, const Device& device);
Table tabulate_timings(const Report& report, const Device& device);

std::vector<Line> lifecycle_remarks(const Mode& mode);
std::vector<Cause> find_causes(const Report& report);
// `above` is the cause that is printed before it, if it may refer to that.
Cause describe_cause(const Report& report, const std::vector<const Finding*>& findings, const Cause* above = nullptr);
// What kind of data the report holds, and its notes.
std::vector<Line> banners_of(const Report& report);
std::string name_driver(const Device& device, bool with_api_version = true);

// Everything that was queried, with a column for each surface or mode that differs.
std::vector<Table> describe_in_detail(const Device& device);
Table describe_system(const Report& report);

inline bool has_every_gravity(const ScalingSupport& it) {
    return it.gravity_x == Flags<Gravity>::all() && it.gravity_y == Flags<Gravity>::all();
}
// All but its label, as a key for merging blocks that are equal.
std::string contents_of(const Block& block);
std::string capitalised(std::string_view text);
// "win32 (on xcb)"
std::string name_surface(const Surface& surface);
Line describe_gate(const Gate& gate);
// "layer VK_LAYER_X", "intermittent", or nothing for a plain fault of the driver.
std::string origin_label(const Finding& finding);
// What a picture's verdict leaves open; empty if nothing.
std::string picture_caveat(const Attempt& attempt);
std::vector<ChangeSection> group_changes(const std::vector<Change>& changes);
// What follows from it, and whose fault it is. Empty if there is nothing to say.
std::string explain_change(const Change& change);
inline std::string with_explanation(const Change& change) {
    return explain_change(change).empty() ? change.after : cat(change.after, ". ", explain_change(change));
}
std::string to_text(const DifferentGpus& gpus);
// "xcb, xlib: fifo, mailbox", cut short if it is long.
std::string describe_cases(const std::vector<CaseId>& cases);
// The GPUs of both sides of a diff, and what kind of data they are.
std::vector<NamedValue> describe_sides(const Diff& diff);

}  // namespace vksi
