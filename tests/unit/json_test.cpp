#include "report/json/json.hpp"

#include <random>

#include "base/text/base64.hpp"
#include "fixtures.hpp"
#include "report/json/conclusion_fields.hpp"
#include "report/migrate.hpp"

namespace vksi {
namespace {

// Fills every field of a report with noise, by the same lists of fields that the JSON code uses.
class Scrambler {
  public:
    explicit Scrambler(uint32_t seed) : random_(seed) {}

    void required(std::string_view, auto& value) { fill(value); }
    void always(std::string_view, auto& value) { fill(value); }
    void concluded(std::string_view, auto&) {}
    void sparse(std::string_view, auto& value) {
        if (below(3) != 0) fill(value);
    }

    template <class Value>
    void fill(Value& value) {
        if constexpr (std::is_integral_v<Value>) {
            value = static_cast<Value>(below(2) == 0 ? below(2) : random_());
        } else if constexpr (Named<Value>) {
            const NameTable table = names(Value{});
            const bool unknown = table.unknown != NameTable::Unknown::refused && below(4) == 0;
            value = static_cast<Value>(unknown ? static_cast<int64_t>(below(1U << 30U))
                                               : table.names[below(table.names.size())].value);
        } else {
            fields(*this, value);
        }
    }

    void fill(std::string& text) {
        using namespace std::string_view_literals;
        constexpr std::string_view letters[] = {
            "a", "\"", "\\", "\n", "\0"sv, "\x1B", "}", "[", "\xC3\xA9", "\xE2\x80\xA8", "\xF0\x9F\x98\x80"};
        for (size_t count = below(6); count > 0; --count) text += letters[below(std::size(letters))];
    }

    void fill(CaseId& name) {
        constexpr const char* cases[] = {"",
                                         "xcb",
                                         "metal/unknown_77",
                                         "xlib/fifo/plain",
                                         "win32/mailbox/stretch/min/max",
                                         "xcb/fifo/stretch/none/none/largest",
                                         "xcb/fifo/format/unknown_3000/hdr10_st2084",
                                         "xcb/fifo/alpha/inherit"};
        name = parse_case(cases[below(std::size(cases))]);
    }

    template <class Value>
    void fill(std::optional<Value>& value) {
        if (below(4) == 0) return;
        value = Value{};
        fill(*value);
    }

    template <class Item>
    void fill(std::vector<Item>& items) {
        // One at most of what must have a name of its own.
        constexpr bool named = std::is_same_v<Item, Device> || std::is_same_v<Item, Surface> ||
                               std::is_same_v<Item, Mode> || std::is_same_v<Item, Attempt>;
        items.resize(named ? 1 : below(3));
        for (Item& item : items) fill(item);
    }

    template <class Bit>
    void fill(Flags<Bit>& flags) {
        fill(flags.bits);
    }

  private:
    size_t below(size_t limit) { return random_() % limit; }

    std::mt19937 random_;
};

std::string to_json(const SavedReport& saved) { return to_json(saved.report, saved.conclusions, saved.foreign_keys); }

std::string refusal(const std::string& json) {
    try {
        report_from_json(json);
    } catch (const UserError& error) {
        return error.what();
    }
    return "accepted";
}

std::string with_surface(const std::string& surface) {
    return R"({"schema_version": 1, "devices": [{"index": 0, "name": "g", "surfaces": [)" + surface + "]}]}";
}

void make_consistent(Attempt& it) {
    if (it.variant == CaseKind::picture) it.variant = CaseKind::matrix;
    const ListedValue format{it.listed.format, it.listed.color_space.value_or(ColorSpace{})};
    it.listed = it.variant != CaseKind::listed ? ListedValue{}
                : format.format                ? format
                                               : ListedValue{.transform = Transform::inherit};
    if (!is_scenario(it.variant)) it.symptom.reset();
    if (is_scenario(it.variant)) it.combination = {it.combination.scaling};
    if (it.symptom) {
        it.outcome = Outcome::failed;
    } else if (is_scenario(it.variant) ? it.outcome < Outcome::crashed || it.outcome == Outcome::failed
                                       : it.outcome > Outcome::skipped) {
        it.outcome = Outcome::skipped;
    }
}

TEST_CASE("any report survives a round trip through JSON") {
    for (uint32_t seed = 0; seed < 100; ++seed) {
        SavedReport saved;
        Report& report = saved.report;
        Scrambler(seed).fill(report);
        Scrambler(seed).fill(saved.conclusions);
        report.schema_version = 1;
        Mode& mode = report.devices[0].surfaces[0].present_modes[0];
        mode.attempts[0].variant = CaseKind::matrix;
        for (Attempt& attempt : mode.thorough) attempt.variant = CaseKind::smallest;
        if (mode.control) {
            mode.control->variant = CaseKind::plain;
            mode.control->combination = {};
        }
        if (!mode.listed.empty()) mode.mode = listed_mode;
        for (Attempt& attempt : mode.listed) {
            attempt.variant = CaseKind::listed;
            attempt.combination = {};
        }
        for (Attempt& attempt : mode.lifecycle) attempt.variant = CaseKind::fence;
        for (Attempt* attempt : all_attempts(mode)) make_consistent(*attempt);
        for (Attempt& attempt : mode.intermittent) make_consistent(attempt);
        migrate(saved);
        INFO("seed ", seed);
        const std::string json = to_json(saved);
        CHECK((report_from_json(json) == saved));
        CHECK(std::all_of(json.begin(), json.end(), [](char it) { return it == '\n' || it >= ' '; }));
    }
}

TEST_CASE("unknown keys are accepted and written again") {
    const std::string json = to_json(report_from_json(
        with_surface(R"({"kind": "xcb", "status": "probed", "capabilities": {}, "later": {"a": [1, null]}})")));
    CHECK(has_text(json, "\"later\": {\n"));
    CHECK(to_json(report_from_json(json)) == json);
}

TEST_CASE("a refusal names the place") {
    CHECK(refusal("{\n  \"schema_version\": 1,\n  \"devices\": [") == "at line 3, column 15: the JSON is cut off");
    CHECK(refusal("{\n  \"schema_version\": 1,,\n}").starts_with("at line 2, column 23: "));
    CHECK(refusal(R"({"schema_version": 2, "devices": 7})") ==
          "at /schema_version: this release reads version 1, not 2; upgrade vkscaleinfo");
    CHECK(refusal(R"({"schema_version": 1})") == R"(at the top level: the key "devices" is missing)");
    CHECK(refusal(R"({"schema_version": 1, "devices": [{"index": -1}]})") ==
          "at /devices/0/index: expected a whole number from 0 to 4294967295, found -1");
    CHECK(refusal(with_surface(R"({"kind": 3})")) == "at /devices/0/surfaces/0/kind: expected a string, found 3");
    CHECK(refusal(with_surface(R"({"kind": "x12"})"))
              .starts_with(R"(at /devices/0/surfaces/0/kind: "x12" is none of xcb, xlib)"));
    CHECK(refusal(with_surface(R"({"kind": "xcb", "status": "probed"}, {"kind": "xcb", "status": "failed"})")) ==
          "at /devices/0/surfaces/1: xcb is listed twice");
    CHECK(has_text(refusal(with_surface("") + with_surface("")), "more JSON follows"));
}

TEST_CASE("64 levels are read, and 65 refused") {
    const auto nested = [](size_t depth) {
        return R"({"schema_version": 1, "devices": [], "x": )" + std::string(depth - 1, '[') +
               std::string(depth - 1, ']') + "}";
    };
    CHECK(refusal(nested(64)) == "accepted");
    CHECK(has_text(refusal(nested(65)), "nested more than 64 levels deep"));
}

TEST_CASE("typed names ignore case, take - for _, and accept Vulkan's spelling") {
    CHECK(to_text(parse_case("VK_KHR_xcb_surface/VK_PRESENT_MODE_FIFO_RELAXED_KHR/Aspect-Ratio-Stretch/"
                             "VK_PRESENT_GRAVITY_MAX_BIT_EXT/MIN")) == "xcb/fifo_relaxed/aspect_ratio_stretch/max/min");
    CHECK_THROWS_AS(parse_case("xcb/fifo/stretch"), UserError);
}

TEST_CASE("base64 matches RFC 4648's vectors") {
    for (const auto& [bytes, text] : {std::pair{"f", "Zg=="}, {"fo", "Zm8="}, {"foobar", "Zm9vYmFy"}}) {
        CHECK(to_base64(bytes) == text);
        CHECK(from_base64(text) == bytes);
    }
}

}  // namespace
}  // namespace vksi
