#include "module.hpp"

#include <zstd.h>

#include <algorithm>
#include <cctype>
#include <cstring>

namespace cudasim {
namespace {

bool is_word_char(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$' || c == '%' || c == '.';
}

std::size_t token_end(std::string_view text, std::size_t start) {
    if (text[start] == '"') return text.find('"', start + 1) + 1;
    std::size_t end = start;
    while (end < text.size()) {
        if (is_word_char(text[end]))
            end += 1;
        else if (text.substr(end, 2) == "::")
            end += 2;
        else
            break;
    }
    return std::max(end, start + 1);
}

std::vector<Token> tokenize(std::string_view text) {
    std::vector<Token> tokens;
    for (std::size_t at = 0; at < text.size();) {
        if (static_cast<unsigned char>(text[at]) <= ' ') {
            ++at;
        } else if (text.substr(at, 2) == "/*") {
            at = text.find("*/", at) + 2;
        } else {
            const Token token = text.substr(at, token_end(text, at) - at);
            const bool drop_line = text.substr(at, 2) == "//" || token == ".loc" || token == ".file" ||
                                   token == ".version" || token == ".target" || token == ".address_size";
            if (!drop_line) tokens.push_back(token);
            at = drop_line ? text.find('\n', at) : at + token.size();
        }
    }
    return tokens;
}

std::vector<Variable> parse_signature(Cursor& cursor) {
    std::vector<Variable> list;
    if (!cursor.accept("(")) return list;
    while (!cursor.accept(")")) {
        cursor.expect(".param");
        list.push_back(parse_variable(cursor));
        cursor.accept(",");
    }
    return list;
}

void parse_function(Cursor& cursor, Module& module) {
    Function function;
    function.results = parse_signature(cursor);
    function.name = cursor.next();
    function.params = parse_signature(cursor);
    while (cursor.peek() != "{") {
        const Token token = cursor.next();
        if (token == ";") return;  // only a declaration
        if (token != ".maxntid" && token != ".reqntid") continue;
        function.max_threads = 1;
        do function.max_threads *= parse_number(cursor);
        while (cursor.accept(","));
    }
    function.body = cursor.take_braced();
    module.functions[function.name] = function;
}

std::vector<std::uint64_t> parse_initializer(Cursor& cursor, const Module& module) {
    std::vector<std::uint64_t> values;
    while (!cursor.accept(";")) {
        if (starts_number(cursor.peek())) {
            values.push_back(parse_number(cursor));
            continue;
        }
        const Token token = cursor.next();
        if (token == "+")
            values.back() += parse_number(cursor);
        else if (module.globals.contains(token))
            values.push_back(module.globals.at(token).address);
        else if (token != "generic" && is_word_char(token[0]))
            values.push_back(0);  // a function's address
    }
    return values;
}

void parse_global(Cursor& cursor, Module& module) {
    const Variable variable = parse_variable(cursor);
    const auto values = parse_initializer(cursor, module);
    const std::size_t size = std::max(variable.size, values.size() * variable.element);
    const Allocation& storage = heap().allocate(size, Residence::module, 0);
    for (std::size_t i = 0; i < values.size(); ++i) {
        std::memcpy(storage.bytes + i * variable.element, &values[i], variable.element);
    }
    module.globals[variable.name] = storage;
}

struct FatbinHeader {
    std::uint32_t magic;
    std::uint16_t version, header_size;
    std::uint64_t size;
};

struct FatbinEntry {
    std::uint16_t kind, version;
    std::uint32_t header_size;
    std::uint64_t size;
    std::uint32_t compressed_size, reserved, ptx_version, arch, name_offset, name_size;
    std::uint64_t flags, padding, uncompressed_size;
};

constexpr int kPtxKind = 1;

std::vector<const FatbinEntry*> entries_of(const void* image) {
    const auto* header = static_cast<const FatbinHeader*>(image);
    const char* first = static_cast<const char*>(image) + header->header_size;
    std::vector<const FatbinEntry*> entries;
    for (const char* at = first; at < first + header->size; at += entries.back()->header_size + entries.back()->size)
        entries.push_back(reinterpret_cast<const FatbinEntry*>(at));
    return entries;
}

}  // namespace

Token Cursor::next() {
    if (done()) throw Fault("the PTX ends unexpectedly");
    return *at_++;
}

bool Cursor::accept(Token token) {
    if (peek() != token) return false;
    ++at_;
    return true;
}

void Cursor::expect(Token token) {
    if (!accept(token)) throw Fault("expected '" + std::string(token) + "' before '" + std::string(peek()) + "'");
}

void Cursor::skip_past(Token token) {
    while (next() != token) {
    }
}

Cursor Cursor::take_braced() {
    expect("{");
    const Token* first = at_;
    for (int depth = 1; depth > 0;) {
        const Token token = next();
        depth += static_cast<int>(token == "{") - static_cast<int>(token == "}");
    }
    return {first, at_ - 1};
}

bool starts_number(Token token) {
    return token == "-" || (!token.empty() && std::isdigit(static_cast<unsigned char>(token[0])) != 0);
}

std::uint64_t parse_number(Cursor& cursor) {
    const bool negative = cursor.accept("-");
    const std::string text(cursor.next());
    if (text.find('.') != std::string::npos) throw Fault("unsupported decimal literal " + text);
    const bool float_bits = text.size() > 2 && std::strchr("dDfF", text[1]) != nullptr;
    const std::uint64_t value =
        float_bits ? std::strtoull(&text[2], nullptr, 16) : std::strtoull(text.c_str(), nullptr, 0);
    return negative ? -value : value;
}

Variable parse_variable(Cursor& cursor) {
    Variable variable;
    std::size_t count = 1;
    bool pointer = false;  // after ".ptr", ".align" describes the pointee
    while (cursor.peek().starts_with('.')) {
        const Token word = cursor.next();
        if (word == ".attribute") throw Fault("__managed__ variables are unsupported");
        if (word == ".ptr") {
            pointer = true;
        } else if (word == ".align") {
            const std::size_t align = parse_number(cursor);
            if (!pointer) variable.align = align;
        } else if (word.size() > 2 && std::isdigit(static_cast<unsigned char>(word[2])) != 0) {
            const std::size_t number = std::stoul(std::string(word.substr(2)));
            if (word[1] == 'v')
                count = number;
            else
                variable.element = number / 8;
        }
    }
    variable.name = cursor.next();
    while (cursor.accept("[")) {
        count *= cursor.peek() == "]" ? 0 : parse_number(cursor);
        cursor.expect("]");
    }
    variable.align = std::max(variable.align, variable.element);
    variable.size = count * variable.element;
    return variable;
}

Module::Module(std::string ptx) : text(std::move(ptx)), tokens(tokenize(text)) {
    const std::size_t target_at = text.find(".target sm_");
    if (target_at == std::string::npos) throw Fault("the image is not PTX");
    target = std::atoi(&text[target_at + std::strlen(".target sm_")]);
    for (Cursor cursor(tokens.data(), tokens.data() + tokens.size()); !cursor.done();) {
        const Token token = cursor.next();
        if (token == ".entry" || token == ".func") {
            parse_function(cursor, *this);
        } else if (token == ".global" || token == ".const") {
            parse_global(cursor, *this);
        } else if (token == ".shared") {
            const Variable variable = parse_variable(cursor);
            shared[variable.name] = variable;
        } else if (token == ".section") {
            cursor.next();
            cursor.take_braced();
        }
    }
}

std::string Module::describe_line(const char* position) const {
    const auto line = 1 + std::count(text.data(), position, '\n');
    const std::size_t length = std::min<std::size_t>(std::strcspn(position, ";\n"), 120);
    return "PTX line " + std::to_string(line) + " `" + std::string(position, length) + "`";
}

bool has_machine_code(const void* image, int arch) {
    return std::ranges::any_of(entries_of(image), [&](const FatbinEntry* entry) {
        const auto own = static_cast<int>(entry->arch);
        return entry->kind != kPtxKind && own / 10 == arch / 10 && own <= arch;
    });
}

std::string extract_ptx(const void* image, int arch) {
    const auto* bytes = static_cast<const char*>(image);
    if (std::strncmp(bytes, "\177ELF", 4) == 0) throw Fault("a cubin cannot be simulated; load PTX");
    if (std::strncmp(bytes, "\x50\xED\x55\xBA", 4) != 0) return bytes;

    const FatbinEntry* best = nullptr;
    for (const FatbinEntry* entry : entries_of(image)) {
        const bool runs = entry->kind == kPtxKind && static_cast<int>(entry->arch) <= arch;
        if (runs && (best == nullptr || entry->arch > best->arch)) best = entry;
    }
    if (best == nullptr) throw Fault("the binary holds no PTX for compute_" + std::to_string(arch) + " or older");

    const char* payload = reinterpret_cast<const char*>(best) + best->header_size;
    if (best->compressed_size == 0) return {payload, strnlen(payload, best->size)};
    std::string ptx(best->uncompressed_size, '\0');
    if (ZSTD_isError(ZSTD_decompress(ptx.data(), ptx.size(), payload, best->compressed_size)) != 0) {
        throw Fault("the PTX is not zstd-compressed; build with nvcc --no-compress");
    }
    return ptx;
}

}  // namespace cudasim
