/* Reads the header, data, constants, structures and the heads of functions. Types are shown but
 * not interpreted: instructions say how wide each access is. */
#include "yapl/scanner.h"

static void add_line(YaplScanner *scanner, YaplNodes *nodes, const char *label, const Name *name) {
    yapl_expect_end(scanner);
    Node *node = yapl_node(scanner, label, name != NULL ? name->text : NULL, scanner->line, NULL);
    VEC_PUSH(scanner->program->arena, *nodes, node);
}

/* A name that is too long is reported, and still declared. */
static YaplOperand read_new_name(YaplScanner *scanner) {
    YaplOperand word = yapl_read_name(scanner);
    if (word.name != NULL && g_utf8_strlen(word.name->text, -1) > YAPL_MAX_NAME)
        YAPL_ERROR(scanner->program, word.span, _("a name may have at most %s characters"),
                   NUMBER(YAPL_MAX_NAME));
    return word;
}

static YaplEntity *read_declared(YaplScanner *scanner, YaplKind kind) {
    YaplProgram *program = scanner->program;
    YaplOperand word = read_new_name(scanner);
    return word.name != NULL ? yapl_declare(program, &program->entities, kind, word.name, word.span)
                             : NULL;
}

static void read_visibility(YaplScanner *scanner) {
    if (!yapl_accept(scanner, "PUBLIC") && !yapl_accept(scanner, "STATIC"))
        yapl_expected(scanner, _("`PUBLIC` or `STATIC`"));
}

static void read_type(YaplScanner *scanner) {
    if (scanner->token.kind == YAPL_END_OF_LINE || scanner->token.kind == YAPL_NUMBER)
        yapl_expected(scanner, _("a type"));
    else
        yapl_take_run(scanner, TOKEN_TYPE, false);
}

static void read_constant(YaplScanner *scanner, YaplNodes *items) {
    YaplEntity *entity = read_declared(scanner, YAPL_CONSTANT);
    read_visibility(scanner);
    read_type(scanner);
    int32_t value = yapl_read_number(scanner, INT16_MIN, UINT16_MAX);
    if (entity != NULL)
        entity->value = (uint16_t)value;
    add_line(scanner, items, N_("Constant"), entity != NULL ? entity->symbol->name : NULL);
}

/* Whether the number after an array's length is its size in bytes rather than its first value. */
static bool at_size_of(const YaplScanner *scanner, uint32_t least) {
    const YaplToken *token = &scanner->token;
    if (token->kind != YAPL_NUMBER || strspn(token->text, "0123456789") < token->length)
        return false;
    uint64_t number = g_ascii_strtoull(token->text, NULL, 10);
    return least == 0 ? number == 0 : number >= least && number % least == 0;
}

static void read_shape(YaplScanner *scanner, YaplData *data) {
    static const struct {
        const char *name;
        uint8_t element;
        uint8_t size; /* 0 if it varies */
        bool has_length;
    } types[] = {
        {"WORD", 2, 2},        {"BYTE", 1, 1},         {"BLOCK32", 2, 4},
        {"BLOCK64", 2, 8},     {"BLOCK128", 2, 16},    {"BYTES", 1, 0, true},
        {"WORDS", 2, 0, true}, {"STRING", 1, 0, true}, {"STRUCT", 2, 0},
    };
    const YaplToken *token = &scanner->token;
    size_t length = strcspn(token->text, ": \t\n;");
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (length != strlen(types[i].name) || strncmp(token->text, types[i].name, length) != 0)
            continue;
        bool has_length = types[i].has_length && token->length == length;
        yapl_take_run(scanner, TOKEN_TYPE, false);
        Span span = token->span;
        data->element = types[i].element;
        data->is_array = types[i].has_length;
        data->size = yapl_read_number(scanner, 0, UINT16_MAX) * (has_length ? data->element : 1);
        if (has_length && at_size_of(scanner, data->size))
            data->size = yapl_read_number(scanner, 0, 2 * UINT16_MAX);
        if (types[i].size != 0 && data->size < types[i].size)
            yapl_fail(scanner, span, _("the size of a `%s` is %s"), types[i].name,
                      NUMBER(types[i].size));
        return;
    }
    diag_hint(scanner->program->diagnostics, yapl_expected(scanner, _("a type")),
              _("data is a `WORD`, `BYTE`, `WORDS n`, `BYTES n`, `STRING n`, `STRUCT:name` or "
                "`BLOCK32` to `BLOCK128`"));
}

static void read_initial_values(YaplScanner *scanner, YaplData *data) {
    uint32_t start = scanner->token.span.start;
    uint64_t size = 0;
    bool is_text = scanner->token.kind == YAPL_TEXT;
    while (scanner->token.kind != YAPL_END_OF_LINE && !scanner->has_failed) {
        YaplOperand value = {scanner->token.span};
        if (is_text)
            value = yapl_read_text(scanner);
        else if (scanner->token.kind == YAPL_WORD)
            value = yapl_read_name(scanner);
        else if (data->element == 1)
            value.number = yapl_read_number(scanner, INT8_MIN, UINT8_MAX);
        else
            value.number = yapl_read_number(scanner, INT16_MIN, UINT16_MAX);
        VEC_PUSH(scanner->program->arena, data->values, value);
        size += is_text ? value.text.size : data->element;
        if (is_text)
            break;
        yapl_accept(scanner, ",");
    }
    bool is_one_value = !is_text && data->values.count == 1;
    if (size > data->size && !is_one_value)
        yapl_fail(scanner, (Span){start, scanner->line.end},
                  _("the initial value has %s bytes, but the size is %s"), NUMBER(size),
                  NUMBER(data->size));
}

static void read_data(YaplScanner *scanner, YaplNodes *items) {
    YaplData data = {read_declared(scanner, YAPL_DATA), .element = 1};
    read_visibility(scanner);
    read_shape(scanner, &data);
    read_initial_values(scanner, &data);
    add_line(scanner, items, N_("Data"), data.entity != NULL ? data.entity->symbol->name : NULL);
    if (data.entity != NULL && !scanner->has_failed)
        VEC_PUSH(scanner->program->arena, scanner->program->data, data);
}

static bool at_section(const YaplScanner *scanner) {
    return yapl_at(scanner, "FUNC") || yapl_at(scanner, "DATA") || yapl_at(scanner, "STRUCT") ||
           yapl_at(scanner, "CONST");
}

/* Goes to the next line of the section that `head` opened. At the section's end it gives false,
 * with the scanner on the line after it. */
static bool next_line_within(YaplScanner *scanner, const char *closing, Span *whole, Span head) {
    whole->end = scanner->line.end;
    if (yapl_next_line(scanner) && !at_section(scanner)) {
        if (!yapl_accept(scanner, closing))
            return true;
        yapl_expect_end(scanner);
        whole->end = scanner->line.end;
        yapl_next_line(scanner);
    } else if (!cancel_is_raised(scanner->program->unit->cancel)) {
        diag_report(scanner->program->diagnostics, DIAG_SYNTAX, head, _("this has no `%s`"),
                    closing);
    }
    return false;
}

static void read_structure(YaplScanner *scanner, YaplNodes *items) {
    YaplOperand word = read_new_name(scanner);
    int32_t size = yapl_read_number(scanner, 0, UINT16_MAX);
    yapl_read_number(scanner, 0, UINT16_MAX);
    yapl_expect_end(scanner);
    bool has_size = !scanner->has_failed;
    Span head = scanner->line, whole = head;
    YaplNodes fields = {0};
    while (next_line_within(scanner, "ENDSTRUCT", &whole, head)) {
        yapl_expect(scanner, "FIELD");
        YaplOperand field = read_new_name(scanner);
        yapl_read_number(scanner, 0, has_size ? MAX(size - 1, 0) : UINT16_MAX);
        read_type(scanner);
        if (fields.count == YAPL_MAX_FIELDS)
            yapl_fail(scanner, scanner->line, _("a structure may have at most %s fields"),
                      NUMBER(YAPL_MAX_FIELDS));
        add_line(scanner, &fields, N_("Field"), field.name);
    }
    scanner->has_failed = false;
    Node *node = yapl_node(scanner, N_("Structure"), word.name != NULL ? word.name->text : "",
                           whole, &fields);
    VEC_PUSH(scanner->program->arena, *items, node);
}

static void read_variable(YaplScanner *scanner, YaplFunction *function, YaplNodes *head,
                          bool is_parameter) {
    Arena *arena = scanner->program->arena;
    YaplOperand word = read_new_name(scanner);
    read_type(scanner);
    int32_t position = is_parameter ? yapl_read_number(scanner, 0, YAPL_MAX_PARAMETERS - 1)
                                    : yapl_read_number(scanner, -YAPL_MAX_FRAME, YAPL_MAX_FRAME);
    YaplVariable variable = {word.name, scanner->line, position};
    if (is_parameter && (uint32_t)position >= function->parameter_count && !function->is_faulty)
        yapl_fail(scanner, scanner->line, _("`PARAMS` does not count a parameter %s"),
                  NUMBER(position));
    else if (is_parameter && function->parameters.count < YAPL_MAX_PARAMETERS)
        VEC_PUSH(arena, function->parameters, variable);
    else if (!is_parameter)
        VEC_PUSH(arena, function->locals, variable);
    if (!is_parameter && function->locals.count == YAPL_MAX_LOCALS + 1)
        yapl_fail(scanner, scanner->line, _("a function may have at most %s local variables"),
                  NUMBER(YAPL_MAX_LOCALS));
    add_line(scanner, head, is_parameter ? N_("Parameter") : N_("Variable"), word.name);
}

static int32_t read_limited(YaplScanner *scanner, int32_t most, const char *complaint) {
    Span span = scanner->token.span;
    int32_t number = yapl_read_number(scanner, 0, UINT16_MAX);
    if (number > most)
        yapl_fail(scanner, span, complaint, NUMBER(most));
    return MIN(number, most);
}

/* `RETURN` starts both the line that gives the type and an instruction. */
static bool at_result_type(const YaplScanner *scanner) {
    const char *next = scanner->at + strspn(scanner->at, " \t");
    bool is_value = g_ascii_isdigit(next[*next == 't' || *next == '-']);
    return yapl_at(scanner, "RETURN") && strchr("\n;", *next) == NULL && !is_value;
}

static bool read_head_line(YaplScanner *scanner, YaplFunction *function, YaplNodes *head,
                           bool *has_type) {
    bool is_parameter = yapl_accept(scanner, "PARAM");
    if (is_parameter || yapl_accept(scanner, "LOCAL")) {
        read_variable(scanner, function, head, is_parameter);
        return true;
    }
    if (yapl_accept(scanner, "VISIBILITY")) {
        read_visibility(scanner);
    } else if (!*has_type && at_result_type(scanner)) {
        *has_type = yapl_accept(scanner, "RETURN");
        function->has_result = !yapl_at(scanner, "VOID");
        read_type(scanner);
    } else if (yapl_accept(scanner, "PARAMS")) {
        function->parameter_count = read_limited(scanner, YAPL_MAX_PARAMETERS,
                                                 _("a function may have at most %s parameters"));
    } else if (yapl_accept(scanner, "LOCALS") || yapl_accept(scanner, "FRAMESIZE")) {
        int32_t size =
            read_limited(scanner, YAPL_MAX_FRAME, _("a frame may have at most %s bytes"));
        function->frame_size = MAX(function->frame_size, size);
    } else {
        return false;
    }
    add_line(scanner, head, N_("Attribute"), NULL);
    return true;
}

static void finish_function(YaplProgram *program, YaplFunction *function, Node *node) {
    const Type *words[YAPL_MAX_PARAMETERS];
    for (uint32_t i = 0; i < function->parameter_count; i++)
        words[i] = &type_i16;
    Symbol *symbol = node->symbol = function->symbol;
    symbol->type = type_function(program->arena, function->has_result ? &type_i16 : &type_void,
                                 words, function->parameter_count);
    symbol->definition = node;
    VEC_PUSH(program->arena, program->functions, function);
}

static void read_function(YaplScanner *scanner, YaplNodes *items) {
    YaplProgram *program = scanner->program;
    YaplFunction *function = ARENA_NEW(program->arena, YaplFunction);
    YaplEntity *entity = read_declared(scanner, YAPL_FUNCTION);
    yapl_expect_end(scanner);
    Span head = function->span = scanner->line;
    function->has_result = true;
    bool has_type = false;
    YaplNodes children = {0}, body = {0};
    while (next_line_within(scanner, "ENDFUNC", &function->span, head)) {
        if (body.count > 0 || !read_head_line(scanner, function, &children, &has_type))
            yapl_read_code(scanner, function, &body);
        function->is_faulty |= scanner->has_failed;
    }

    uint32_t end = function->span.end;
    Node *block = node_with(program->arena, NODE_BLOCK,
                            (Span){body.count > 0 ? body.items[0]->span.start : end, end}, NULL,
                            body.count, body.items);
    VEC_PUSH(program->arena, children, block);
    Node *node = node_with(program->arena, entity != NULL ? NODE_FUNCTION : NODE_ERROR,
                           function->span, NULL, children.count, children.items);
    VEC_PUSH(program->arena, *items, node);
    if (entity == NULL)
        return;
    entity->function = function;
    function->symbol = entity->symbol;
    finish_function(program, function, node);
}

static void read_single_line(YaplScanner *scanner, YaplNodes *items) {
    if (yapl_accept(scanner, "DATA")) {
        read_data(scanner, items);
    } else if (yapl_accept(scanner, "CONST")) {
        read_constant(scanner, items);
    } else if (yapl_accept(scanner, "ASM")) {
        scanner->program->has_assembly = true;
        yapl_read_text(scanner);
        add_line(scanner, items, N_("Inline assembly"), NULL);
    } else if (yapl_accept(scanner, "BOOTSTRAP")) {
        add_line(scanner, items, N_("Attribute"), NULL);
    } else if (scanner->token.text[0] == '#') {
        yapl_take(scanner, TOKEN_DIRECTIVE);
        yapl_take_run(scanner, TOKEN_TEXT, true);
        add_line(scanner, items, N_("Attribute"), NULL);
    } else {
        yapl_expected(scanner, _("`DATA`, `CONST`, `STRUCT` or `FUNC`"));
        scanner->program->is_faulty = true;
        add_line(scanner, items, N_("Error"), NULL);
    }
}

static void read_version(YaplScanner *scanner, YaplNodes *items) {
    const SourceFile *file = scanner->program->unit->file;
    if (!yapl_next_line(scanner) || !yapl_accept(scanner, "#ir")) {
        diag_report(scanner->program->diagnostics, DIAG_SYNTAX, span_in(file, 0, 0),
                    _("a YAPL file must start with `#ir 1`"));
        return;
    }
    Span span = scanner->token.span;
    if (yapl_read_number(scanner, 0, INT32_MAX) != 1)
        yapl_fail(scanner, span, _("only version 1 of this format is known"));
    add_line(scanner, items, N_("Attribute"), NULL);
    yapl_next_line(scanner);
}

void yapl_read(YaplProgram *program) {
    const SourceFile *file = program->unit->file;
    YaplScanner scanner = {program, file->text, .token.text = file->text};
    YaplNodes items = {0};
    read_version(&scanner, &items);
    while (scanner.token.kind != YAPL_END_OF_LINE) {
        if (yapl_accept(&scanner, "FUNC")) {
            read_function(&scanner, &items);
        } else if (yapl_accept(&scanner, "STRUCT")) {
            read_structure(&scanner, &items);
        } else {
            read_single_line(&scanner, &items);
            yapl_next_line(&scanner);
        }
    }
    program->unit->tree = node_with(program->arena, NODE_PROGRAM, span_in(file, 0, file->length),
                                    NULL, items.count, items.items);
}
