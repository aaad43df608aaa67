#include "base/json.hpp"
#include "report/json.hpp"
#include "report/json_writer.hpp"

namespace vksi {

#define VKSI_DEFINE(Part) template void JsonWriter::write_object(const Part&);
VKSI_SHARED_PARTS(VKSI_DEFINE)
#undef VKSI_DEFINE

JsonWriter::JsonWriter(bool indented, std::span<const ForeignKey> foreign) : indented_(indented) {
    for (const ForeignKey& key : foreign) foreign_.emplace(key.parent, &key);
}

void JsonWriter::write(bool value) { text_ += value ? "true" : "false"; }

void JsonWriter::write(const std::string& value) { append_json_string(text_, value); }

void JsonWriter::write(const CaseId& name) { write(to_text(name)); }

void JsonWriter::write_number(int64_t value) { text_ += std::to_string(value); }

void JsonWriter::write_name(const NameTable& table, int64_t value) { write(table.text_of(value)); }

void JsonWriter::write_null() { text_ += "null"; }

void JsonWriter::break_line() {
    if (indented_) text_.append(1, '\n').append(levels_.size() * 2, ' ');
}

void JsonWriter::open(char bracket) {
    text_ += bracket;
    levels_.emplace_back();
}

void JsonWriter::start_item() {
    if (levels_.back().count++ > 0) text_ += ',';
    break_line();
}

void JsonWriter::start_member(const char* key) {
    start_item();
    levels_.back().key = key;
    text_.append(1, '"').append(key).append(indented_ ? "\": " : "\":");
}

void JsonWriter::add_foreign_keys() {
    if (foreign_.empty()) return;
    std::string pointer;
    for (const Level& level : std::span(levels_).first(levels_.size() - 1))
        pointer += cat("/", level.key ? cat(level.key) : cat(level.count - 1));
    for (auto [it, end] = foreign_.equal_range(pointer); it != end; ++it) {
        start_item();
        write(it->second->key);
        text_ += ": ";
        for (const char letter : JsonDocument::indent(it->second->json)) {
            text_ += letter;
            if (letter == '\n') text_.append(levels_.size() * 2, ' ');
        }
    }
}

void JsonWriter::close(char bracket) {
    const bool empty = levels_.back().count == 0;
    levels_.pop_back();
    if (!empty) break_line();
    text_ += bracket;
}

std::string to_json(const Report& report) { return JsonWriter(true, report.foreign_keys).document(report); }

std::string to_json(const Diff& diff) { return JsonWriter(true).document(diff); }

}  // namespace vksi
