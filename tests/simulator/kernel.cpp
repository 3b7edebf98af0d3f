// Links an entry with its callees. Nothing may recurse, so registers and frames are static.
#include "kernel.hpp"

#include <algorithm>
#include <set>

#include "block.hpp"

namespace cudasim {
namespace {

struct Symbol {
    Slot slot = kNoSlot;
    std::uint64_t address = 0;
    std::size_t size = 0;
};

struct Callee {
    int start = -1;
    Slot return_address = kNoSlot;
    std::vector<Symbol> results, params;
};

struct Scope {
    std::map<std::string, Symbol, std::less<>> symbols;
    std::map<Token, int> labels;
    std::map<Token, std::vector<Token>> tables;
    std::vector<std::pair<int, std::vector<Token>>> unresolved;  // branches and their labels
};

Statement split_mnemonic(Token mnemonic) {
    Statement statement;
    statement.opcode = mnemonic.substr(0, mnemonic.find('.'));
    for (std::size_t dot = statement.opcode.size(); dot < mnemonic.size();) {
        const Token modifier = mnemonic.substr(dot + 1, mnemonic.find('.', dot + 1) - dot - 1);
        statement.modifiers.push_back(modifier.substr(0, modifier.find("::")));
        if (type_bits(modifier) != 0) statement.types.push_back(modifier);
        dot += modifier.size() + 1;
    }
    return statement;
}

int flops_of(const Statement& statement, Token type) {
    if (!statement.has(type)) return 0;
    static const std::map<Token, int> flops{{"fma", 2}, {"mad", 2}, {"add", 1},  {"sub", 1},  {"mul", 1},
                                            {"div", 1}, {"rcp", 1}, {"sqrt", 1}, {"rsqrt", 1}};
    const auto found = flops.find(statement.opcode);
    return found == flops.end() ? 0 : found->second;
}

class Linker {
public:
    explicit Linker(Kernel& kernel) : kernel_(kernel) {}

    const Callee& link(const Function& function) {
        if (const auto known = callees_.find(function.name); known != callees_.end()) {
            if (known->second.start < 0) throw Fault("recursion in " + std::string(function.name) + " is unsupported");
            return known->second;
        }
        Callee& self = callees_[function.name];
        for (Cursor scan = function.body; !scan.done();) {
            const auto callee = kernel_.module.functions.find(scan.next());
            if (callee != kernel_.module.functions.end()) link(callee->second);
        }
        scopes_.assign(1, {});
        declare_signature(function, self);
        self.start = static_cast<int>(kernel_.code.size());
        parse_block(function.body, self.return_address);
        emit_return(self.return_address);
        find_rejoin_points(kernel_.code, self.start);
        return self;
    }

private:
    Slot new_slot() { return kernel_.slot_count++; }

    Slot literal(std::uint64_t value) {
        const auto [entry, added] = kernel_.literals.try_emplace(value);
        if (added) entry->second = new_slot();
        return entry->second;
    }

    Symbol place(const Variable& variable, std::uint64_t window, std::size_t& used) {
        const std::size_t offset = round_up(used, variable.align);
        used = offset + variable.size;
        return {literal(window + offset), window + offset, variable.size};
    }

    Symbol declare(const Variable& variable, std::uint64_t window, std::size_t& used) {
        return scopes_.back().symbols[std::string(variable.name)] = place(variable, window, used);
    }

    void declare_signature(const Function& function, Callee& self) {
        if (&function == &kernel_.entry) {
            for (const Variable& param : function.params) {
                kernel_.param_offsets.push_back(declare(param, kParamWindow, kernel_.param_size).address -
                                                kParamWindow);
            }
            return;
        }
        self.return_address = new_slot();
        for (const Variable& v : function.params) self.params.push_back(declare(v, kLocalWindow, kernel_.local_size));
        for (const Variable& v : function.results) self.results.push_back(declare(v, kLocalWindow, kernel_.local_size));
    }

    void declare_registers(Cursor& cursor) {
        while (cursor.peek().starts_with('.')) cursor.next();
        do {
            const std::string name(cursor.next());
            auto& symbols = scopes_.back().symbols;
            if (cursor.accept("<")) {
                for (auto i = parse_number(cursor); i-- > 0;) symbols[name + std::to_string(i)] = {};
                cursor.expect(">");
            } else {
                symbols[name] = {};
            }
        } while (cursor.accept(","));
        cursor.expect(";");
    }

    Symbol resolve(Token name) {
        for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
            const auto found = scope->symbols.find(name);
            if (found == scope->symbols.end()) continue;
            if (found->second.slot == kNoSlot) found->second.slot = new_slot();
            return found->second;
        }
        const Module& module = kernel_.module;
        if (module.globals.contains(name)) return {literal(module.globals.at(name).address)};
        if (module.shared.contains(name)) {
            const Variable& variable = module.shared.at(name);
            if (variable.size == 0) return {literal(kSharedWindow + kDynamicShared)};
            if (!shared_.contains(name)) shared_[name] = place(variable, kSharedWindow, kernel_.shared_size);
            return shared_[name];
        }
        if (name == "_") return {new_slot()};
        if (name == "WARP_SZ") return {literal(kLanes)};
        if (!name.starts_with('%')) throw Fault("unknown symbol " + std::string(name));
        const auto [entry, added] = kernel_.specials.try_emplace(name);
        if (added) entry->second = new_slot();
        return {entry->second};
    }

    Slot parse_value(Cursor& cursor) {
        return starts_number(cursor.peek()) ? literal(parse_number(cursor)) : resolve(cursor.next()).slot;
    }

    Operand parse_operand(Cursor& cursor) {
        Operand operand;
        operand.negated = cursor.accept("!");
        const bool vector = cursor.accept("{");
        const bool address = cursor.accept("[");
        do operand.slots.push_back(parse_value(cursor));
        while (cursor.accept(vector ? "," : "|"));
        if (address && cursor.accept("+")) operand.offset = static_cast<std::int64_t>(parse_number(cursor));
        if (vector || address) cursor.expect(vector ? "}" : "]");
        return operand;
    }

    std::vector<Token> parse_names(Cursor& cursor, Token last) {
        std::vector<Token> names;
        for (Token token = cursor.next(); token != last; token = cursor.next()) {
            if (token != ",") names.push_back(token);
        }
        return names;
    }

    Instruction& emit(Flow flow, Action action = {}) {
        Instruction& instruction = kernel_.code.emplace_back(pending_);
        instruction.flow = flow;
        instruction.action = std::move(action);
        pending_.labelled = false;
        return instruction;
    }

    void emit_return(Slot return_address) {
        emit(return_address == kNoSlot ? Flow::exit : Flow::leave).control = return_address;
    }

    void emit_copy(const Symbol& to, const Symbol& from) {
        emit(Flow::next, [to, from](Warp& warp, Mask mask) {
            for_lanes(mask, [&](int lane) {
                std::byte* frame = warp.block->frame(warp.first_thread + lane);
                std::memcpy(frame + (to.address - kLocalWindow), frame + (from.address - kLocalWindow),
                            std::min(to.size, from.size));
            });
        });
    }

    void parse_call(Cursor& cursor) {
        std::vector<Token> results, arguments;
        if (cursor.accept("(")) results = parse_names(cursor, ")");
        cursor.accept(",");
        const Token name = cursor.next();
        if (cursor.accept(",") && cursor.accept("(")) arguments = parse_names(cursor, ")");
        cursor.skip_past(";");
        if (!callees_.contains(name)) {
            if (name == "vprintf") return;
            const std::string message =
                name == "__assertfail" ? "a device assertion failed" : "unsupported call of " + std::string(name);
            emit(Flow::exit, [message](Warp&, Mask) { throw Fault(message); });
            return;
        }
        const Callee& callee = callees_.at(name);
        for (std::size_t i = 0; i < arguments.size(); ++i) emit_copy(callee.params.at(i), resolve(arguments[i]));
        Instruction& call = emit(Flow::call);
        call.control = callee.return_address;
        call.targets = {callee.start};
        for (std::size_t i = 0; i < results.size(); ++i) emit_copy(resolve(results[i]), callee.results.at(i));
    }

    void parse_branch(Cursor& cursor, bool indexed) {
        const Slot index = indexed ? parse_value(cursor) : kNoSlot;
        std::vector<Token> labels = parse_names(cursor, ";");
        for (auto scope = scopes_.rbegin(); indexed && scope != scopes_.rend(); ++scope) {
            if (!scope->tables.contains(labels[0])) continue;
            labels = scope->tables.at(labels[0]);
            break;
        }
        scopes_.back().unresolved.emplace_back(kernel_.code.size(), labels);
        emit(indexed ? Flow::indexed_branch : Flow::branch).control = index;
    }

    void emit_operation(const Statement& statement) {
        static const std::set<Token> hints{"membar", "fence", "nanosleep", "prefetch", "griddepcontrol"};
        const Token opcode = statement.opcode;
        if (hints.contains(opcode)) return;
        if (opcode == "trap") {
            emit(Flow::exit, [](Warp&, Mask) { throw Fault("trap"); });
        } else if (opcode == "bar" && statement.has("warp")) {
            Instruction& sync = emit(Flow::warp_sync);
            sync.control = statement.slot(0);
            sync.orders_memory = true;
        } else if (opcode == "bar" || opcode == "barrier") {
            if (statement.operands.size() != (statement.has("red") ? 3U : 1U)) statement.unsupported();
            emit(Flow::block_sync).barrier = statement;
        } else if (Action collective = decode_collective(statement)) {
            emit(Flow::warp_sync, std::move(collective)).control = statement.operands.back().slots[0];
        } else {
            Action action = decode_access(statement);
            if (!action) action = decode_conversion(statement);
            if (!action) action = decode_arithmetic(statement);
            if (!action) statement.unsupported();
            Instruction& emitted = emit(Flow::next, std::move(action));
            emitted.fp64_flops = flops_of(statement, "f64");
            emitted.fp32_flops = flops_of(statement, "f32");
        }
    }

    void parse_instruction(Cursor& cursor, Slot return_address) {
        pending_.source = cursor.peek().data();
        try {
            if (cursor.accept("@")) {
                pending_.guard_negated = cursor.accept("!");
                pending_.guard = parse_value(cursor);
            }
            Statement statement = split_mnemonic(cursor.next());
            if (statement.opcode == "call") {
                parse_call(cursor);
            } else if (statement.opcode == "bra" || statement.opcode == "brx") {
                parse_branch(cursor, statement.opcode == "brx");
            } else if (statement.opcode == "ret" || statement.opcode == "exit") {
                emit_return(statement.opcode == "ret" ? return_address : kNoSlot);
                cursor.expect(";");
            } else {
                for (; !cursor.accept(";"); cursor.accept(",")) statement.operands.push_back(parse_operand(cursor));
                emit_operation(statement);
            }
        } catch (const Fault& fault) {
            throw Fault(std::string(fault.what()) + " at " + kernel_.module.describe_line(pending_.source));
        }
        pending_.guard = kNoSlot;
    }

    void parse_label(Cursor& cursor) {
        const Token name = cursor.next();
        cursor.expect(":");
        if (cursor.accept(".branchtargets")) {
            scopes_.back().tables[name] = parse_names(cursor, ";");
        } else {
            scopes_.back().labels[name] = static_cast<int>(kernel_.code.size());
            pending_.labelled = true;
        }
    }

    // Binds the branches whose labels this scope defines and hands the others outwards.
    void close_scope() {
        const Scope scope = std::move(scopes_.back());
        scopes_.pop_back();
        for (const auto& [branch, labels] : scope.unresolved) {
            if (scope.labels.contains(labels[0])) {
                for (const Token label : labels) kernel_.code[branch].targets.push_back(scope.labels.at(label));
            } else if (scopes_.size() > 1) {
                scopes_.back().unresolved.emplace_back(branch, labels);
            } else {
                throw Fault("unknown label " + std::string(labels[0]));
            }
        }
    }

    void parse_block(Cursor cursor, Slot return_address) {
        scopes_.emplace_back();
        while (!cursor.done()) {
            if (cursor.accept(";")) continue;
            if (cursor.peek() == "{")
                parse_block(cursor.take_braced(), return_address);
            else if (cursor.peek(1) == ":")
                parse_label(cursor);
            else if (cursor.peek().starts_with(".reg"))
                declare_registers(cursor);
            else if (cursor.accept(".shared"))
                declare(parse_variable(cursor), kSharedWindow, kernel_.shared_size);
            else if (cursor.accept(".local") || cursor.accept(".param"))
                declare(parse_variable(cursor), kLocalWindow, kernel_.local_size);
            else if (cursor.peek().starts_with('.'))
                cursor.skip_past(";");
            else
                parse_instruction(cursor, return_address);
        }
        close_scope();
    }

    Kernel& kernel_;
    std::map<Token, Callee> callees_;
    std::map<Token, Symbol> shared_;
    std::vector<Scope> scopes_;
    Instruction pending_;  // the guard, label and source position of what is emitted next
};

}  // namespace

bool Statement::has(Token modifier) const {
    return std::find(modifiers.begin(), modifiers.end(), modifier) != modifiers.end();
}

int type_bits(Token type) {
    if (type == "pred") return 1;
    if (type.empty() || Token("usbf").find(type[0]) == Token::npos) return 0;
    for (const int bits : {8, 16, 32, 64, 128}) {
        if (type.substr(1) == std::to_string(bits)) return bits;
    }
    return 0;
}

Kernel::Kernel(const Module& owner, const Function& function) : module(owner), entry(function) {
    start = Linker(*this).link(entry).start;
}

}  // namespace cudasim
