#include <cmath>
#include <set>

#include "report/json.hpp"
#include "report/json_reader.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

void check_version(JsonValue json) {
    const std::optional<JsonValue> version = json.member("schema_version");
    if (!version) throw UserError("this JSON is not a vkscaleinfo report: it has no \"schema_version\"");
    const double number = version->number().value_or(current_schema_version);
    if (number != current_schema_version) {
        throw UserError(cat("at /schema_version: this release reads version ", current_schema_version, ", not ",
                            version->dump(), number > current_schema_version ? "; upgrade vkscaleinfo" : ""));
    }
}

// Everything else finds parts of a report by name, and would see only the first of two.
void refuse_repeats(const auto& items, const std::string& pointer, const auto& name_of) {
    std::set<std::string> seen;
    for (size_t i = 0; i < items.size(); ++i) {
        const std::string name = name_of(items[i]);
        if (!seen.insert(name).second) throw UserError(cat("at ", pointer, "/", i, ": ", name, " is listed twice"));
    }
}

void check_outcome(const Attempt& attempt, const std::string& pointer) {
    const bool of_scenario = attempt.outcome == Outcome::passed || attempt.outcome == Outcome::failed;
    const bool of_creation = attempt.outcome == Outcome::created || attempt.outcome == Outcome::rejected;
    const auto which = [&] { return cat("at ", pointer, ": ", attempt.combination, "/", attempt.variant); };
    if (is_scenario(attempt.variant) ? of_creation : of_scenario) {
        throw UserError(cat(which(), " cannot have the outcome ", attempt.outcome, "; write ",
                            of_creation ? "passed or failed" : "created or rejected"));
    }
    if (is_scenario(attempt.variant) && attempt.combination != Combination{attempt.combination.scaling})
        throw UserError(cat(which(), " is a scenario, which has no gravity"));
    if (attempt.symptom.has_value() != (attempt.outcome == Outcome::failed))
        throw UserError(cat(which(), " must have a symptom if, and only if, its outcome is failed"));
}

void check_mode(Mode& mode, const std::string& pointer) {
    // Where an attempt stands says what it is.
    if (mode.control) {
        mode.control->variant = CaseKind::plain;
        mode.control->combination = {};
    }
    for (Attempt& attempt : mode.attempts) attempt.variant = CaseKind::matrix;
    for (Attempt& attempt : mode.thorough) {
        if (!is_thorough(attempt.variant)) throw UserError(cat("at ", pointer, "/thorough: an attempt has no variant"));
    }
    for (Attempt& attempt : mode.lifecycle) {
        if (!is_scenario(attempt.variant))
            throw UserError(cat("at ", pointer, "/lifecycle: a case has no scenario as its variant"));
    }
    for (const Attempt* attempt : all_attempts(mode)) check_outcome(*attempt, pointer);
    for (const Attempt& attempt : mode.intermittent) check_outcome(attempt, pointer);
    const auto with_variant = [](const Attempt& it) { return cat(it.combination, "/", it.variant); };
    refuse_repeats(mode.attempts, pointer + "/attempts", [](const Attempt& it) { return cat(it.combination); });
    refuse_repeats(mode.thorough, pointer + "/thorough", with_variant);
    refuse_repeats(mode.lifecycle, pointer + "/lifecycle", with_variant);
}

void check_names(Report& report) {
    refuse_repeats(report.devices, "/devices", [](const Device& it) { return cat("index ", it.index); });
    for (size_t d = 0; d < report.devices.size(); ++d) {
        std::vector<Surface>& surfaces = report.devices[d].surfaces;
        refuse_repeats(surfaces, cat("/devices/", d, "/surfaces"), [](const Surface& it) { return cat(it.kind); });
        for (size_t s = 0; s < surfaces.size(); ++s) {
            std::vector<Mode>& modes = surfaces[s].present_modes;
            const std::string pointer = cat("/devices/", d, "/surfaces/", s, "/present_modes");
            refuse_repeats(modes, pointer, [](const Mode& it) { return cat(it.mode); });
            for (size_t m = 0; m < modes.size(); ++m) check_mode(modes[m], cat(pointer, "/", m));
        }
    }
}

}  // namespace

#define VKSI_DEFINE(Part) template void JsonReader::read_object(std::add_lvalue_reference_t<Part>);
VKSI_SHARED_PARTS(VKSI_DEFINE)
#undef VKSI_DEFINE

std::string JsonReader::pointer() const {
    return !parent_ ? "" : cat(parent_->pointer(), "/", key_ ? cat(key_) : cat(index_));
}

void JsonReader::refuse(std::string_view problem) const {
    throw UserError(cat("at ", parent_ ? pointer() : "the top level", ": ", problem));
}

void JsonReader::expect(bool holds, std::string_view wanted) const {
    if (!holds) refuse(cat("expected ", wanted, ", found ", json_.number() ? json_.dump() : json_.type_name()));
}

void JsonReader::read(bool& value) {
    expect(json_.boolean().has_value(), "true or false");
    value = json_.boolean().value_or(false);
}

void JsonReader::read(std::string& value) { value = text(); }

void JsonReader::read(CaseId& value) {
    const std::string& name = text();
    try {
        value = parse_case(name);
    } catch (const UserError& error) {
        refuse(error.what());
    }
}

const std::string& JsonReader::text() const {
    expect(json_.text() != nullptr, "a string");
    return *json_.text();
}

int64_t JsonReader::integer(int64_t least, int64_t most) const {
    // As in JSON Schema, 3.0 is a whole number.
    const double value = json_.number().value_or(0.5);
    const bool fits =
        value == std::floor(value) && value >= static_cast<double>(least) && value <= static_cast<double>(most);
    if (!fits) expect(false, cat("a whole number from ", least, " to ", most));
    return static_cast<int64_t>(value);
}

int64_t JsonReader::named(const NameTable& table) const {
    const std::optional<int64_t> value = table.value_of(text());
    if (!value) refuse(cat("\"", text().substr(0, 80), "\" is none of ", table.choices()));
    return *value;
}

std::optional<JsonValue> JsonReader::take(const char* key) {
    const std::optional<JsonValue> member = taken_->size() < json_.size() ? json_.member(key) : std::nullopt;
    if (member) taken_->emplace_back(key);
    return member && member->is_null() ? std::nullopt : member;
}

JsonValue JsonReader::take_required(const char* key) {
    const std::optional<JsonValue> member = json_.member(key);
    if (!member) refuse(cat("the key \"", key, "\" is missing"));
    taken_->emplace_back(key);
    return *member;
}

void JsonReader::keep_foreign_keys(const std::vector<std::string_view>& taken) {
    if (taken.size() == json_.size()) return;
    for (const std::string& key : json_.keys()) {
        if (!contains(taken, key)) foreign_.push_back({pointer(), key, json_[key].dump()});
    }
}

Report report_from_json(std::string_view text, size_t start) {
    const JsonDocument document(text, start);
    check_version(document.root());
    Report report;
    JsonReader(document.root(), report.foreign_keys).read_object(report);
    check_names(report);
    return report;
}

}  // namespace vksi
