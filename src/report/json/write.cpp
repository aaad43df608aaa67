#include <set>

#include "base/text/json.hpp"
#include "report/json/json.hpp"
#include "report/json/overview_fields.hpp"
#include "report/json/replay_fields.hpp"
#include "report/lookup.hpp"

namespace vksi {

// The two halves of a report, which stand in one JSON object.
struct WholeReport {
    const Report& report;
    const Conclusions& conclusions;
};

void fields(auto& io, const WholeReport& whole) {
    fields(io, whole.report);
    fields(io, whole.conclusions);
}

namespace {

using OrderedJson = nlohmann::ordered_json;

// What a report's JSON takes from elsewhere than the struct that is being written.
struct Additions {
    std::multimap<std::string_view, const ForeignKey*> foreign_keys;  // by the JSON pointer of their parents
    std::map<const Device*, const Verdict*> verdicts;
    std::map<const Mode*, const Timings*> timings;
    std::set<const Picture*> pictures_that_do_not_apply;
};

// Writes any value, and any struct that has `fields`.
class JsonWriter {
  public:
    explicit JsonWriter(const Additions& additions, std::string pointer = "")
        : additions_(additions), pointer_(std::move(pointer)) {}

    void always(std::string_view key, const auto& value) { members_.emplace_back(key, child(key).write(value)); }
    void required(std::string_view key, const auto& value) { always(key, value); }
    template <class Value>
    void sparse(std::string_view key, const Value& value) {
        if (value != Value{}) always(key, value);
    }

    void concluded(std::string_view key, const auto& value) { always(key, value); }
    void concluded(std::string_view key, const Device& device) {
        if (additions_.verdicts.contains(&device)) always(key, *additions_.verdicts.at(&device));
    }
    void concluded(std::string_view key, const Mode& mode) {
        if (additions_.timings.contains(&mode)) always(key, *additions_.timings.at(&mode));
    }
    void concluded(std::string_view key, const Picture& picture) {
        sparse(key, additions_.pictures_that_do_not_apply.contains(&picture));
    }

    template <class Value>
    OrderedJson write(const Value& value) {
        if constexpr (std::is_integral_v<Value> || std::is_same_v<Value, std::string>) {
            return value;
        } else if constexpr (Named<Value> || std::is_same_v<Value, CaseId>) {
            return to_text(value);
        } else if constexpr (Optional<Value>) {
            return value ? write(*value) : OrderedJson();
        } else if constexpr (requires { value.list(); }) {
            return write(value.list());
        } else if constexpr (requires { value.begin(); }) {
            OrderedJson::array_t items;
            for (const auto& item : value) items.push_back(child(items.size()).write(item));
            return items;
        } else {
            fields(*this, value);
            return finish_object();
        }
    }

  private:
    JsonWriter child(const auto& key) const {
        // Only foreign keys need the pointer, which takes time to spell out.
        if (additions_.foreign_keys.empty()) return JsonWriter(additions_);
        return JsonWriter(additions_, cat(pointer_, "/", key));
    }

    // In one go, since an ordered object copies all its members whenever it grows.
    OrderedJson finish_object() {
        const auto [first, end] = additions_.foreign_keys.equal_range(pointer_);
        for (auto entry = first; entry != end; ++entry) {
            const ForeignKey& foreign = *entry->second;
            members_.emplace_back(foreign.key, parse_json_leniently(foreign.json));
        }
        return OrderedJson::object_t(std::make_move_iterator(members_.begin()),
                                     std::make_move_iterator(members_.end()));
    }

    const Additions& additions_;
    std::string pointer_;
    std::vector<std::pair<std::string, OrderedJson>> members_;
};

std::string dump(const auto& value, int indent, const Additions& additions = {}) {
    return JsonWriter(additions).write(value).dump(indent, ' ', true, OrderedJson::error_handler_t::replace);
}

void add_conclusions(Additions& additions, const Device& device, const DeviceConclusions& concluded) {
    additions.verdicts.emplace(&device, &concluded.verdict);
    for (const auto& [name, timings] : concluded.timings)
        additions.timings.emplace(locate(&device, name).mode, &timings);
    for (const CaseId& name : concluded.pictures_that_do_not_apply) {
        additions.pictures_that_do_not_apply.insert(&locate(&device, name).attempt->picture.value());
    }
}

}  // namespace

std::string to_json(const Report& report, const Conclusions& conclusions, const std::vector<ForeignKey>& foreign_keys) {
    Additions additions;
    for (const ForeignKey& key : foreign_keys) additions.foreign_keys.emplace(key.parent, &key);
    for (size_t i = 0; i < conclusions.devices.size(); ++i) {
        add_conclusions(additions, report.devices.at(i), conclusions.devices[i]);
    }
    return dump(WholeReport{report, conclusions}, 2, additions) + "\n";
}

std::string to_json(const Diff& diff) { return dump(diff, 2) + "\n"; }

std::string to_json(const Overview& overview) { return dump(overview, 2) + "\n"; }

std::string to_json(const EventReport& report) { return dump(report, 2) + "\n"; }

std::string to_json(const Recording& recording) { return dump(recording, -1); }

std::string to_json(const LogEntry& entry) { return dump(entry, -1); }

std::string to_json(const LogTotals& totals) { return dump(totals, -1); }

}  // namespace vksi
