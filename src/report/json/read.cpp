#include <cmath>
#include <limits>

#include "base/input_limits.hpp"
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

// What all the readers of one file share.
struct Reading {
    std::vector<ForeignKey> foreign_keys;
    size_t records = 0;
    size_t text_bytes = 0;
};

template <class Item, class... Types>
constexpr bool is_any_type_of = (std::is_same_v<Item, Types> || ...);

// Reads one JSON value into any struct that has `fields`. Throws a UserError that gives the JSON pointer.
class JsonReader {
  public:
    JsonReader(const Json& json, Reading& reading) : json_(json), reading_(reading) {}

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
        : json_(json), reading_(parent.reading_), parent_(&parent), key_(key), index_(index) {}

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
        if constexpr (is_any_type_of<Item, Attempt, Rerun, ValidationMessage>) {
            reading_.records += json_.size();
            require_at_most(reading_.records, input_limits::records, "attempts, reruns and validation messages");
        } else if constexpr (is_any_type_of<Item, ReportedFinding, Change>) {
            require_at_most(json_.size(), input_limits::conclusions, "items here");
        } else if constexpr (!std::is_integral_v<Item>) {
            require_at_most(json_.size(), input_limits::items_in_other_lists, "items here");
        }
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

    void read(std::string& value) {
        if (key_ != "png") count_text(text().size());
        value = text();
    }

    void count_text(size_t bytes) const {
        reading_.text_bytes += bytes;
        require_at_most(reading_.text_bytes >> 20U, input_limits::text_mib, "MiB of text besides its pictures");
    }

    void require_at_most(size_t count, size_t limit, std::string_view of_what) const {
        if (count > limit) refuse(cat("too large: a report may have at most ", limit, " ", of_what));
    }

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
            if (contains(taken_, key)) continue;
            const ForeignKey& foreign = reading_.foreign_keys.emplace_back(ForeignKey{pointer(), key, value.dump()});
            // A small value takes more memory than its text shows.
            count_text(foreign.parent.size() + key.size() + 8 * foreign.json.size());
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
    Reading& reading_;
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
    Reading reading;
    JsonReader(parse_json_object(text), reading).read(value);
    return value;
}

}  // namespace

SavedReport report_from_json(std::string_view text, size_t start) {
    const Json json = parse_json_object(text, start);
    check_version(json);
    SavedReport saved;
    Reading reading;
    JsonReader(json, reading).read(saved);
    saved.foreign_keys = std::move(reading.foreign_keys);
    make_consistent(saved.report);
    migrate(saved);
    return saved;
}

Recording recording_from_json(std::string_view text) { return read_own<Recording>(text); }

LogEntry log_entry_from_json(std::string_view text) { return read_own<LogEntry>(text); }

}  // namespace vksi
