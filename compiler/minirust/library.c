/* The built-in functions, as trees over the C library. A failed assertion or a division by zero
 * writes its place to standard error and exits with the status of a Rust panic. */
#include "minirust/front.h"

#define PANIC_STATUS 101
#define STANDARD_ERROR 2
#define DETAIL_SIZE 64

const BuiltIn sq_built_ins[] = {
    {"print_int", "fn print_int(value: i32)", N_("Prints a number on a line of its own.")},
    {"print_bool", "fn print_bool(value: bool)",
     N_("Prints `true` or `false` on a line of its own.")},
    {"assert", "fn assert(condition: bool)", N_("Ends the program unless the condition holds.")},
    {"assert_eq_int", "fn assert_eq_int(left: i32, right: i32)",
     N_("Ends the program unless the two numbers are equal.")},
    {"assert_eq_bool", "fn assert_eq_bool(left: bool, right: bool)",
     N_("Ends the program unless the two truth values are equal.")},
    {NULL},
};

#define NODES(...) \
    (uint32_t)(sizeof((Node *[]){__VA_ARGS__}) / sizeof(Node *)), ((Node *[]){__VA_ARGS__})

static const Span nowhere;

static const Type *text_type(Sq *sq) {
    return sq_reference(sq, &type_u8, false, nowhere);
}

static Node *text(Sq *sq, Span span, const char *content) {
    Bytes *bytes = ARENA_NEW(sq->arena, Bytes);
    *bytes = (Bytes){(const uint8_t *)content, strlen(content) + 1};
    Node *node = node_with(sq->arena, NODE_TEXT, span, text_type(sq), 0, NULL);
    node->bytes = bytes;
    node->flags |= NODE_IMPLICIT;
    return node;
}

static Node *number(Sq *sq, int64_t value) {
    return node_integer(sq->arena, nowhere, &type_i32, value);
}

static Node *use(Sq *sq, const Node *variable) {
    return node_name(sq->arena, variable->span, variable->symbol);
}

static Node *variable(Sq *sq, SymbolKind kind, const char *name, const Type *type, Span span) {
    Node *node = node_new(sq->arena, NODE_VARIABLE, span, 1);
    node->symbol = symbol_new(sq->arena, kind, name_of(&sq->unit->names, name), type, span);
    node->symbol->is_defined = true;
    return node;
}

static Node *parameter(Sq *sq, const char *name, const Type *type) {
    return variable(sq, SYMBOL_PARAMETER, name, type, nowhere);
}

static Node *call(Sq *sq, Span span, Symbol *callee, uint32_t count, Node *const *arguments) {
    Node *node = node_new(sq->arena, NODE_CALL, span, count + 1);
    node->type = callee->type->target;
    node->children[0] = node_name(sq->arena, span, callee);
    memcpy(node->children + 1, arguments, count * sizeof *arguments);
    return node;
}

/* Calls a function of the C library, whose first `fixed` arguments stand before any dots. */
static Node *call_c(Sq *sq, const char *name, const Type *result, uint32_t fixed, uint32_t count,
                    Node *const *arguments) {
    const Type *params[3];
    for (uint32_t i = 0; i < fixed; i++)
        params[i] = arguments[i]->type;
    Type *type = type_function(sq->arena, result, params, fixed);
    type->is_variadic = count > fixed;
    Symbol *symbol =
        symbol_new(sq->arena, SYMBOL_FUNCTION, name_of(&sq->unit->names, name), type, nowhere);
    symbol->storage = STORAGE_EXTERNAL;
    symbol->is_library = true;
    symbol->never_returns = result == &type_void;
    return call(sq, nowhere, symbol, count, arguments);
}

static Node *block(Sq *sq, uint32_t count, Node *const *statements) {
    return node_with(sq->arena, NODE_BLOCK, nowhere, &type_void, count, statements);
}

static Node *when(Sq *sq, Span span, Operator op, Node *left, Node *right, Node *action) {
    Node *test = node_with(sq->arena, NODE_BINARY, span, &type_bool, NODES(left, right));
    test->op = op;
    return node_with(sq->arena, NODE_IF, span, &type_void, NODES(test, action, NULL));
}

/* The children are the parameters and then the body. */
static Symbol *define(Sq *sq, const char *name, uint32_t count, Node *const *children) {
    const Type *params[3];
    for (uint32_t i = 0; i + 1 < count; i++)
        params[i] = children[i]->symbol->type;
    Node *node = node_with(sq->arena, NODE_FUNCTION, nowhere, NULL, count, children);
    Symbol *symbol = symbol_new(sq->arena, SYMBOL_FUNCTION, name_of(&sq->unit->names, name),
                                type_function(sq->arena, &type_void, params, count - 1), nowhere);
    symbol->storage = STORAGE_INTERNAL;
    symbol->is_defined = symbol->is_library = true;
    symbol->definition = symbol->front_end = node;
    return node->symbol = symbol;
}

static void offer(Sq *sq, Symbol *symbol, uint16_t flags) {
    symbol->flags = flags;
    *map_slot(sq->arena, &sq->functions, map_key(symbol->name)) = symbol;
}

static Node *write_error(Sq *sq, const Node *message) {
    Node *length = call_c(sq, "strlen", &type_u64, 1, NODES(use(sq, message)));
    return call_c(sq, "write", &type_i32, 3,
                  NODES(number(sq, STANDARD_ERROR), use(sq, message), length));
}

static Symbol *define_panic(Sq *sq) {
    Node *place = parameter(sq, "place", text_type(sq));
    Node *detail = parameter(sq, "detail", text_type(sq));
    Node *every_stream = node_integer(sq->arena, nowhere, text_type(sq), 0);
    Node *body =
        block(sq, NODES(call_c(sq, "fflush", &type_i32, 1, NODES(every_stream)),
                        write_error(sq, place), write_error(sq, detail),
                        call_c(sq, "exit", &type_void, 1, NODES(number(sq, PANIC_STATUS)))));
    Symbol *panic = define(sq, "panic", NODES(place, detail, body));
    panic->never_returns = true;
    return panic;
}

/* The value of a variable as printf takes it: a number, or the word for a truth value. */
static Node *printable(Sq *sq, const Node *value) {
    if (value->symbol->type == &type_i32)
        return use(sq, value);
    return node_with(sq->arena, NODE_IF, nowhere, text_type(sq),
                     NODES(use(sq, value), text(sq, nowhere, "true"), text(sq, nowhere, "false")));
}

static void define_print(Sq *sq, const char *name, const Type *type, const char *format) {
    Node *value = parameter(sq, "value", type);
    Node *print =
        call_c(sq, "printf", &type_i32, 1, NODES(text(sq, nowhere, format), printable(sq, value)));
    offer(sq, define(sq, name, NODES(value, block(sq, NODES(print)))), 0);
}

static void define_assert(Sq *sq) {
    Node *condition = parameter(sq, "condition", &type_bool);
    Node *place = parameter(sq, "place", text_type(sq));
    Node *fail = call(sq, nowhere, sq->panic, NODES(use(sq, place), text(sq, nowhere, "\n")));
    Node *test = when(sq, nowhere, OP_EQ, use(sq, condition),
                      node_integer(sq->arena, nowhere, &type_bool, 0), fail);
    offer(sq, define(sq, "assert", NODES(condition, place, block(sq, NODES(test)))),
          SQ_SYMBOL_TAKES_PLACE);
}

static void define_assert_equal(Sq *sq, const char *name, const Type *type, const char *format) {
    Node *left = parameter(sq, "left", type), *right = parameter(sq, "right", type);
    Node *place = parameter(sq, "place", text_type(sq));
    Node *buffer = variable(sq, SYMBOL_VARIABLE, "detail",
                            type_array(sq->arena, &type_u8, DETAIL_SIZE), nowhere);
    Node *detail = node_convert(sq->arena, use(sq, buffer), text_type(sq));
    Node *describe =
        call_c(sq, "sprintf", &type_i32, 2,
               NODES(detail, text(sq, nowhere, format), printable(sq, left), printable(sq, right)));
    Node *fail = call(sq, nowhere, sq->panic, NODES(use(sq, place), detail));
    Node *test = when(sq, nowhere, OP_NE, use(sq, left), use(sq, right),
                      block(sq, NODES(buffer, describe, fail)));
    offer(sq, define(sq, name, NODES(left, right, place, block(sq, NODES(test)))),
          SQ_SYMBOL_TAKES_PLACE);
}

void sq_declare_library(Sq *sq) {
    sq->panic = define_panic(sq);
    define_print(sq, "print_int", &type_i32, "%d\n");
    define_print(sq, "print_bool", &type_bool, "%s\n");
    define_assert(sq);
    define_assert_equal(sq, "assert_eq_int", &type_i32, ": %d != %d\n");
    define_assert_equal(sq, "assert_eq_bool", &type_bool, ": %s != %s\n");
}

Node *sq_place_text(Sq *sq, Span span, const char *message) {
    Location at = source_locate(&sq->unit->sources, span.start);
    return text(
        sq, span,
        arena_printf(sq->arena, "%s:%u:%u: %s", at.file->path, at.line, at.column, message));
}

Node *sq_temporary(Sq *sq, Node *value) {
    Node *node = variable(sq, SYMBOL_VARIABLE, "temporary", value->type, value->span);
    node->children[0] = value;
    return node;
}

Node *sq_guard_divisor(Sq *sq, Node *divisor, Span division) {
    const Node *literal = divisor->kind == NODE_UNARY ? divisor->children[0] : divisor;
    if (literal->kind == NODE_INTEGER && literal->integer != 0)
        return divisor;
    Node *held = sq_temporary(sq, divisor);
    Node *fail =
        call(sq, division, sq->panic,
             NODES(sq_place_text(sq, division, _("division by zero")), text(sq, division, "\n")));
    Node *test = when(sq, division, OP_EQ, use(sq, held),
                      node_integer(sq->arena, division, &type_i32, 0), fail);
    Node *guard = node_with(sq->arena, NODE_BLOCK, divisor->span, &type_i32, NODES(divisor));
    guard->flags |= NODE_IMPLICIT;
    node_make_form(sq->arena, guard, N_("Test for zero"),
                   node_with(sq->arena, NODE_BLOCK, divisor->span, &type_i32,
                             NODES(held, test, use(sq, held))));
    return guard;
}
