/* Places the members of a struct or union. The two ABIs differ only in bit-fields: System V packs
 * one wherever it does not cross a boundary of its type, while Microsoft's gives each run of fields
 * of one size whole units. Either way a field's offset is that of an aligned unit that holds it. */
#include "c/parser.h"

typedef struct Layout {
    bool is_microsoft;
    uint64_t end;      /* in bits, of the members so far */
    uint64_t unit_end; /* Microsoft's: of the unit being filled */
    uint64_t unit;     /* its bits, or 0 if the last member was no bit-field */
    uint32_t align;
} Layout;

static uint64_t round_up(uint64_t value, uint64_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

static void close_unit(Layout *layout) {
    layout->end = MAX(layout->end, layout->unit_end);
    layout->unit = 0;
}

static void place_bit_field(Layout *layout, Field *field) {
    Entity *entity = c_entity(field->symbol);
    uint64_t unit = 8 * (uint64_t)field->type->width, width = entity->bit_width;
    bool aligns = field->name != NULL;
    if (layout->is_microsoft) {
        aligns = width > 0 || layout->unit != 0;
        if (aligns &&
            (width == 0 || unit != layout->unit || layout->end + width > layout->unit_end)) {
            close_unit(layout);
            layout->end = round_up(layout->end, unit);
            layout->unit = width > 0 ? unit : 0;
            layout->unit_end = layout->end + layout->unit;
        }
    } else if (width == 0 || layout->end % unit + width > unit) {
        layout->end = round_up(layout->end, unit);
    }
    field->offset = layout->end / unit * field->type->width;
    entity->bit_shift = (uint8_t)(layout->end % unit);
    layout->end += width;
    if (aligns)
        layout->align = MAX(layout->align, field->type->width);
}

static void place_member(Layout *layout, Field *field) {
    uint32_t align = c_is_error(field->type) ? 1 : type_align(field->type);
    close_unit(layout);
    field->offset = round_up(layout->end, 8 * (uint64_t)align) / 8;
    layout->end = 8 * (field->offset + MAX(type_size(field->type), c_is_error(field->type)));
    layout->align = MAX(layout->align, align);
}

void c_lay_out(Parser *p, const Type *type) {
    Record *record = type->record;
    Layout layout = {.is_microsoft = p->unit->options.target == TARGET_WINDOWS, .align = 1};
    uint64_t bits = 8;
    VEC_EACH(i, record->fields) {
        Field *field = &record->fields.items[i];
        const Entity *entity = c_entity(field->symbol);
        if (type->kind == TYPE_UNION)
            layout.end = layout.unit_end = layout.unit = 0;
        if (entity->is_bit_field)
            place_bit_field(&layout, field);
        else
            place_member(&layout, field);
        /* One of no width only aligns: it must not count when the ABI classifies the record. */
        if (entity->is_bit_field && entity->bit_width == 0)
            field->type = c_array(&p->types, field->type, 0);
        bits = MAX(bits, MAX(layout.end, layout.unit_end));
    }
    record->align = layout.align;
    record->size = round_up(bits, 8 * (uint64_t)layout.align) / 8;
    record->is_complete = true;
    if (!c_require_storable(p, type, record->span))
        record->size = layout.align;
}
