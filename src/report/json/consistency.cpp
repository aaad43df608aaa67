#include "report/json/consistency.hpp"

#include <set>

#include "report/lookup.hpp"

namespace vksi {
namespace {

[[noreturn]] void refuse_at(const std::string& pointer, std::string_view problem) {
    throw UserError(cat("at ", pointer, ": ", problem));
}

// Everything else finds parts of a report by name, and would see only the first of two.
void refuse_repeats(const auto& items, const std::string& pointer, const auto& name_of) {
    std::set<std::string> seen;
    for (size_t i = 0; i < items.size(); ++i) {
        const std::string name = name_of(items[i]);
        if (!seen.insert(name).second) refuse_at(cat(pointer, "/", i), name + " is listed twice");
    }
}

std::string name_with_variant(const Attempt& attempt) { return cat(attempt.combination, "/", attempt.variant); }

bool has_right_listed_value(const Attempt& attempt) {
    const ListedValue& listed = attempt.listed;
    if (attempt.variant != CaseKind::listed) return listed == ListedValue{};
    const int values = listed.format.has_value() + listed.composite_alpha.has_value() + listed.transform.has_value();
    return values == 1 && listed.format.has_value() == listed.color_space.has_value();
}

void check_attempt(const Attempt& attempt, const std::string& pointer) {
    const auto refuse = [&](std::string_view problem) { refuse_at(pointer, cat(name_with_variant(attempt), problem)); };
    if (is_scenario(attempt.variant)) {
        if (attempt.outcome == Outcome::created || attempt.outcome == Outcome::rejected) {
            refuse(cat(" cannot have the outcome ", attempt.outcome, "; write passed or failed"));
        }
        if (attempt.combination != Combination{attempt.combination.scaling}) {
            refuse(" is a scenario, which has no gravity");
        }
    } else if (attempt.outcome == Outcome::passed || attempt.outcome == Outcome::failed) {
        refuse(cat(" cannot have the outcome ", attempt.outcome, "; write created or rejected"));
    }
    if (attempt.variant == CaseKind::picture) refuse(" is no attempt; a picture stands in its cell");
    if (!has_right_listed_value(attempt)) {
        refuse_at(pointer,
                  "an attempt under \"listed\", and no other, has one of format (with color_space), composite_alpha "
                  "and transform");
    }
    if (attempt.symptom.has_value() != (attempt.outcome == Outcome::failed)) {
        refuse(" must have a symptom if, and only if, its outcome is failed");
    }
}

// The list in which an attempt stands says what kind it is.
void settle_kinds(Mode& mode, const std::string& pointer) {
    if (mode.control) {
        mode.control->variant = CaseKind::plain;
        mode.control->combination = {};
    }
    for (Attempt& attempt : mode.attempts) attempt.variant = CaseKind::matrix;
    for (const Attempt& attempt : mode.thorough) {
        if (!is_variant_of_cell(attempt.variant)) refuse_at(pointer + "/thorough", "an attempt has no variant");
    }
    for (Attempt& attempt : mode.listed) {
        if (mode.mode != listed_mode) {
            refuse_at(pointer + "/listed", cat("listed values belong to the mode ", listed_mode));
        }
        attempt.variant = CaseKind::listed;
        attempt.combination = {};
    }
    for (const Attempt& attempt : mode.lifecycle) {
        if (!is_scenario(attempt.variant)) refuse_at(pointer + "/lifecycle", "a case has no scenario as its variant");
    }
}

void check_mode(Mode& mode, const std::string& pointer) {
    settle_kinds(mode, pointer);
    for (const Attempt* attempt : all_attempts(mode)) check_attempt(*attempt, pointer);
    for (const Attempt& attempt : mode.intermittent) check_attempt(attempt, pointer);
    refuse_repeats(mode.attempts, pointer + "/attempts", [](const Attempt& cell) { return cat(cell.combination); });
    refuse_repeats(mode.thorough, pointer + "/thorough", name_with_variant);
    refuse_repeats(mode.listed, pointer + "/listed", [](const Attempt& attempt) { return cat(attempt.listed); });
    refuse_repeats(mode.lifecycle, pointer + "/lifecycle", name_with_variant);
}

void check_device(Device& device, const std::string& pointer) {
    refuse_repeats(device.surfaces, pointer + "/surfaces", [](const Surface& surface) { return cat(surface.kind); });
    for (size_t s = 0; s < device.surfaces.size(); ++s) {
        std::vector<Mode>& modes = device.surfaces[s].present_modes;
        const std::string modes_pointer = cat(pointer, "/surfaces/", s, "/present_modes");
        refuse_repeats(modes, modes_pointer, [](const Mode& mode) { return cat(mode.mode); });
        for (size_t m = 0; m < modes.size(); ++m) check_mode(modes[m], cat(modes_pointer, "/", m));
    }
}

}  // namespace

void make_consistent(Report& report) {
    refuse_repeats(report.devices, "/devices", [](const Device& device) { return cat("index ", device.index); });
    for (size_t d = 0; d < report.devices.size(); ++d) check_device(report.devices[d], cat("/devices/", d));
}

}  // namespace vksi
