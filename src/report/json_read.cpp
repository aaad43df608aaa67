#include <cmath>
#include <limits>
#include <set>

#include "base/json.hpp"
#include "report/json.hpp"
#include "report/json_fields.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

// Reads one JSON value into any struct that has `fields`. Throws a UserError that gives the JSON pointer.
class JsonReader {
  public:
    JsonReader(const Json& json, std::vector<ForeignKey>& foreign) : json_(json), foreign_(foreign) {}

    void required(std::string_view key, auto& value) {
        const Json* const member = take(key);
        if (!member) refuse(cat("the key \"", key, "\" is missing"));
        JsonReader(*this, *member, key, 0).read(value);
    }
    void always(std::string_view key, auto& value) {
        const Json* const member = take(key);
        if (member && !member->is_null()) JsonReader(*this, *member, key, 0).read(value);
    }
    void sparse(std::string_view key, auto& value) { always(key, value); }

    template <class Value>
    void read(Value& value) {
        if constexpr (std::is_same_v<Value, bool>) {
            expect(json_.is_boolean(), "true or false");
            value = json_.get<bool>();
        } else if constexpr (std::is_integral_v<Value>) {
            value = static_cast<Value>(integer(std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()));
        } else if constexpr (Named<Value>) {
            value = static_cast<Value>(named(names(Value{})));
        } else {
            expect(json_.is_object(), "an object");
            fields(*this, value);
            keep_foreign_keys();
        }
    }

  private:
    JsonReader(const JsonReader& parent, const Json& json, std::string_view key, size_t index)
        : json_(json), foreign_(parent.foreign_), parent_(&parent), key_(key), index_(index) {}

    template <class Value>
    void read(std::optional<Value>& value) {
        const bool empty_object = std::is_same_v<Value, Capabilities> && json_.is_object() && json_.empty();
        if (json_.is_null() || empty_object) return;
        value = Value{};
        read(*value);
    }

    template <class Item>
    void read(std::vector<Item>& items) {
        expect(json_.is_array(), "an array");
        // Grown item by item, so that a long array of junk is refused before memory is spent on it.
        size_t index = 0;
        for (const Json& item : json_) JsonReader(*this, item, {}, index++).read(items.emplace_back());
    }

    template <class Bit>
    void read(Flags<Bit>& flags) {
        std::vector<Bit> bits;
        read(bits);
        for (const Bit bit : bits) flags.add(bit);
    }

    void read(std::string& value) { value = text(); }

    void read(CaseId& value) {
        const std::string& name = text();
        try {
            value = parse_case(name);
        } catch (const UserError& error) {
            refuse(error.what());
        }
    }

    const std::string& text() const {
        expect(json_.is_string(), "a string");
        return json_.get_ref<const std::string&>();
    }

    int64_t integer(int64_t least, int64_t most) const {
        // As in JSON Schema, 3.0 is a whole number.
        const double value = json_.is_number() ? json_.get<double>() : 0.5;
        const bool fits =
            value == std::floor(value) && value >= static_cast<double>(least) && value <= static_cast<double>(most);
        if (!fits) expect(false, cat("a whole number from ", least, " to ", most));
        return static_cast<int64_t>(value);
    }

    int64_t named(const NameTable& table) const {
        const std::optional<int64_t> value = table.value_of(text());
        if (!value) refuse(cat("\"", text().substr(0, 80), "\" is none of ", table.choices()));
        return *value;
    }

    const Json* take(std::string_view key) {
        const auto found = taken_.size() < json_.size() ? json_.find(key) : json_.end();
        if (found == json_.end()) return nullptr;
        taken_.push_back(key);
        return &*found;
    }

    void keep_foreign_keys() {
        if (taken_.size() == json_.size()) return;
        for (const auto& [key, value] : json_.get_ref<const Json::object_t&>()) {
            if (!contains(taken_, key)) foreign_.push_back({pointer(), key, value.dump()});
        }
    }

    std::string pointer() const {
        return !parent_ ? "" : cat(parent_->pointer(), "/", key_.empty() ? cat(index_) : cat(key_));
    }

    [[noreturn]] void refuse(std::string_view problem) const {
        throw UserError(cat("at ", parent_ ? pointer() : "the top level", ": ", problem));
    }

    void expect(bool holds, std::string_view wanted) const {
        if (!holds) refuse(cat("expected ", wanted, ", found ", json_.is_number() ? json_.dump() : json_.type_name()));
    }

    const Json& json_;
    std::vector<ForeignKey>& foreign_;
    std::vector<std::string_view> taken_;
    // The place is spelled out only when something is wrong.
    const JsonReader* parent_ = nullptr;
    std::string_view key_;
    size_t index_ = 0;
};

void check_version(const Json& json) {
    const auto version = json.find("schema_version");
    if (version == json.end()) throw UserError("this JSON is not a vkscaleinfo report: it has no \"schema_version\"");
    if (version->is_number() && *version != current_schema_version) {
        throw UserError(cat("at /schema_version: this release reads version ", current_schema_version, ", not ",
                            version->dump(), *version > current_schema_version ? "; upgrade vkscaleinfo" : ""));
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
    const ListedValue& listed = attempt.listed;
    const int values = (listed.format ? 1 : 0) + (listed.composite_alpha ? 1 : 0) + (listed.transform ? 1 : 0);
    if (values != (attempt.variant == CaseKind::listed ? 1 : 0) ||
        listed.format.has_value() != listed.color_space.has_value()) {
        throw UserError(cat("at ", pointer,
                            ": an attempt under \"listed\", and no other, has one of format (with color_space), "
                            "composite_alpha and transform"));
    }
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
        if (!is_variant_of_cell(attempt.variant))
            throw UserError(cat("at ", pointer, "/thorough: an attempt has no variant"));
    }
    if (!mode.listed.empty() && mode.mode != listed_mode)
        throw UserError(cat("at ", pointer, "/listed: listed values belong to the mode ", listed_mode));
    for (Attempt& attempt : mode.listed) {
        attempt.variant = CaseKind::listed;
        attempt.combination = {};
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
    refuse_repeats(mode.listed, pointer + "/listed", [](const Attempt& it) { return cat(it.listed); });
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

// For what only passes between the tool and its layer.
template <class Value>
Value read_own(std::string_view text) {
    Value value;
    std::vector<ForeignKey> ignored;
    JsonReader(parse_json_object(text), ignored).read(value);
    return value;
}

}  // namespace

Report report_from_json(std::string_view text, size_t start) {
    const Json json = parse_json_object(text, start);
    check_version(json);
    Report report;
    JsonReader(json, report.foreign_keys).read(report);
    check_names(report);
    add_missing_codes(report);
    return report;
}

Recording recording_from_json(std::string_view text) { return read_own<Recording>(text); }

LogEntry log_entry_from_json(std::string_view text) { return read_own<LogEntry>(text); }

}  // namespace vksi
