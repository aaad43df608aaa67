#include <cmath>
#include <limits>

#include "base/text/json.hpp"
#include "report/json/conclusion_fields.hpp"
#include "report/json/consistency.hpp"
#include "report/json/json.hpp"
#include "report/json/replay_fields.hpp"
#include "report/migrate.hpp"

namespace vksi {

// Both halves of a report stand in one JSON object.
void fields(auto& io, SavedReport& saved) {
    fields(io, saved.report);
    fields(io, saved.conclusions);
}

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
    void concluded(std::string_view key, const auto&) { take(key); }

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
        const double value = json_.is_number() ? json_.get<double>() : std::nan("");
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
        if (taken_.size() == json_.size()) return nullptr;
        const auto found = json_.find(key);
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
        if (!parent_) return "";
        if (key_.empty()) return cat(parent_->pointer(), "/", index_);
        return cat(parent_->pointer(), "/", key_);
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

// For what only passes between the tool and its layer.
template <class Value>
Value read_own(std::string_view text) {
    Value value;
    std::vector<ForeignKey> ignored;
    JsonReader(parse_json_object(text), ignored).read(value);
    return value;
}

}  // namespace

SavedReport report_from_json(std::string_view text, size_t start) {
    const Json json = parse_json_object(text, start);
    check_version(json);
    SavedReport saved;
    JsonReader(json, saved.foreign_keys).read(saved);
    make_consistent(saved.report);
    migrate(saved);
    return saved;
}

Recording recording_from_json(std::string_view text) { return read_own<Recording>(text); }

LogEntry log_entry_from_json(std::string_view text) { return read_own<LogEntry>(text); }

}  // namespace vksi
