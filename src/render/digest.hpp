#pragma once

// What a report says to a person, worded and grouped once. The table, Markdown and HTML only lay it out.
// Its text is not escaped yet.

#include "report/lookup.hpp"

namespace vksi {

enum class Tone { plain, good, warning, bad, quiet };

struct Line {
    std::string text;
    Tone tone = Tone::plain;
};

struct Mark {
    std::string_view text;  // three letters at most
    Tone tone;
    std::string_view meaning;
    bool operator==(const Mark&) const = default;
};
// Null stands for a legal combination that a filter left out.
Mark mark_of(const Attempt* attempt);

// Column 0 is "no gravity"; then come all of `gravity_y` under each of `gravity_x`.
struct Matrix {
    std::vector<Scaling> rows;
    std::vector<Gravity> gravity_x;
    std::vector<Gravity> gravity_y;
    const Mode* mode = nullptr;

    std::vector<Combination> row(Scaling scaling) const;
    Mark mark(const Combination& combination) const {
        return mark_of(find_attempt(*mode, combination, Variant::matrix));
    }
};

// Modes with equal scaling capabilities and equal outcomes.
struct ModeGroup {
    std::vector<PresentMode> modes;
    Line heading;
    std::optional<Matrix> matrix;
    std::vector<Line> remarks;
};

// Surfaces whose data is equal throughout.
struct SurfaceGroup {
    std::vector<const Surface*> surfaces;
    std::string kinds;
    Line summary;
    std::vector<Line> details;
    std::vector<ModeGroup> mode_groups;
};

struct DeviceDigest {
    const Device* device;
    Line verdict;
    std::vector<SurfaceGroup> surface_groups;
};

struct Cause {
    const Finding* first;
    std::vector<Case> cases;
};

// Findings of one rule and one origin on one GPU; those with the same message are one cause.
struct FindingGroup {
    std::string title;  // "advertised-but-rejected (GPU 0, 60 cases)"
    Line label;         // "error", "warning" or "known"
    std::vector<Cause> causes;
};

struct ChangeGroup {
    const Change* first;
    std::string where;
};

struct ChangeSection {
    Line title;  // "Regressions (3)"
    std::vector<ChangeGroup> groups;
};

struct Digest {
    std::vector<Line> banners;
    std::vector<DeviceDigest> devices;
    std::vector<Mark> legend;
    std::vector<FindingGroup> findings;
    std::vector<ChangeSection> baseline;
    Line total;
    std::vector<NamedValue> system;
};

Digest digest(const Report& report);
DeviceDigest digest_device(const Report& report, const Device& device, std::vector<Mark>& legend);
Line scaling_verdict(const Report& report, const Device& device);
// "layer VK_LAYER_X", "intermittent", or nothing for a plain fault of the driver.
std::string origin_label(const Finding& finding);
// What a picture's verdict leaves open; empty if nothing.
std::string picture_caveat(const Attempt& attempt);
// Empty for a report that was measured.
std::string source_label(Source source);
std::vector<ChangeSection> group_changes(const std::vector<Change>& changes);
inline std::string with_explanation(const Change& change) {
    return change.explanation.empty() ? change.after : cat(change.after, ". ", change.explanation);
}
// "xcb, xlib: fifo, mailbox", cut short if it is long.
std::string describe_cases(const std::vector<Case>& cases);
// The GPUs of both sides of a diff, and what kind of data they are.
std::vector<NamedValue> describe_sides(const Diff& diff);

}  // namespace vksi
