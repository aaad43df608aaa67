#include "base/json.hpp"
#include "report/json.hpp"
#include "report/json_fields.hpp"
#include "report/overview_fields.hpp"

namespace vksi {
namespace {

using OrderedJson = nlohmann::ordered_json;
// By the JSON pointer of their parents.
using ForeignKeys = std::multimap<std::string_view, const ForeignKey*>;

// Writes any value, and any struct that has `fields`.
class JsonWriter {
  public:
    explicit JsonWriter(const ForeignKeys& foreign, std::string pointer = "")
        : foreign_(foreign), pointer_(std::move(pointer)) {}

    void always(std::string_view key, const auto& value) { members_.emplace_back(key, child(key).write(value)); }
    void required(std::string_view key, const auto& value) { always(key, value); }
    template <class Value>
    void sparse(std::string_view key, const Value& value) {
        if (value != Value{}) always(key, value);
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
        return JsonWriter(foreign_, foreign_.empty() ? "" : cat(pointer_, "/", key));
    }

    // In one go, since an ordered object copies all its members whenever it grows.
    OrderedJson finish_object() {
        for (auto [it, end] = foreign_.equal_range(pointer_); it != end; ++it)
            members_.emplace_back(it->second->key, parse_json_leniently(it->second->json));
        return OrderedJson::object_t(std::make_move_iterator(members_.begin()),
                                     std::make_move_iterator(members_.end()));
    }

    const ForeignKeys& foreign_;
    std::string pointer_;
    std::vector<std::pair<std::string, OrderedJson>> members_;
};

std::string dump(const auto& value, int indent, const ForeignKeys& foreign = {}) {
    return JsonWriter(foreign).write(value).dump(indent, ' ', true, OrderedJson::error_handler_t::replace);
}

}  // namespace

std::string to_json(const Report& report) {
    ForeignKeys foreign;
    for (const ForeignKey& key : report.foreign_keys) foreign.emplace(key.parent, &key);
    return dump(report, 2, foreign) + "\n";
}

std::string to_json(const Diff& diff) { return dump(diff, 2) + "\n"; }

std::string to_json(const Overview& overview) { return dump(overview, 2) + "\n"; }

std::string to_json(const EventReport& report) { return dump(report, 2) + "\n"; }

std::string to_json(const Recording& recording) { return dump(recording, -1); }

std::string to_json(const LogEntry& entry) { return dump(entry, -1); }

std::string to_json(const LogTotals& totals) { return dump(totals, -1); }

}  // namespace vksi
