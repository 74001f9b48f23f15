/* Deals the live ranges into lanes, and indexes them. */
#include "viewers/register_chart.h"

#define MOST_IDLE_LANES 16
#define LEAST_PRESSURE_SHOWN 4

uint32_t register_chart_place(const RegisterChart *chart, const LiveRange *range,
                              const RangeSegment *segment) {
    if (segment->reg != REPORT_NONE)
        return segment->reg;
    if (segment->slot != REPORT_NONE)
        return CHART_REGISTER_COUNT + segment->slot;
    return CHART_REGISTER_COUNT + chart->report->slot_count +
           chart->idle_lanes[range - chart->report->ranges];
}

const LiveRange *register_chart_find(const RegisterChart *chart, uint32_t value) {
    uint32_t number = value < chart->range_of_value.count ? chart->range_of_value.items[value] : 0;
    return value != 0 && number != 0 ? &chart->report->ranges[number - 1] : NULL;
}

static void list_rows(RegisterChart *chart) {
    const RegisterReport *report = chart->report;
    chart->listing_rows = ARENA_ARRAY(&chart->arena, uint32_t, report->row_count);
    chart->keys = ARENA_ARRAY(&chart->arena, RowKey, report->row_count);
    VEC_RESERVE(&chart->arena, chart->report_rows, 2 * report->row_count);
    chart->most_pressure = LEAST_PRESSURE_SHOWN;
    for (uint32_t i = 0; i < report->row_count; i++) {
        const ReportRow *row = &report->rows[i];
        if (row->label != NULL)
            VEC_PUSH(&chart->arena, chart->report_rows, i);
        chart->listing_rows[i] = chart->report_rows.count;
        VEC_PUSH(&chart->arena, chart->report_rows, i);
        chart->keys[i] = row_key_of(row->line, 0, ROW_KEY_LINE);
        chart->most_pressure = MAX(chart->most_pressure, MAX(row->pressure[0], row->pressure[1]));
    }
}

/* Backwards, so that a value in several ranges is found in its first. */
static void index_ranges(RegisterChart *chart) {
    chart->extents = ARENA_ARRAY(&chart->arena, RangeExtent, chart->report->range_count);
    for (uint32_t r = chart->report->range_count; r-- > 0;) {
        const LiveRange *range = &chart->report->ranges[r];
        if (range->segment_count > 0)
            chart->extents[r] = (RangeExtent){range->segments[0].first,
                                              range->segments[range->segment_count - 1].last};
        for (uint32_t v = 0; v < range->value_count; v++) {
            if (chart->range_of_value.count <= range->values[v])
                VEC_GROW_TO(&chart->arena, chart->range_of_value, 2 * range->values[v] + 1);
            chart->range_of_value.items[range->values[v]] = r + 1;
        }
    }
}

/* Values that are computed again have no place to tell them apart, so they are dealt into lanes. */
static void pack_idle_lanes(RegisterChart *chart) {
    uint32_t free_from[MOST_IDLE_LANES] = {0};
    chart->idle_lanes = ARENA_ARRAY(&chart->arena, uint8_t, chart->report->range_count);
    for (uint32_t r = 0; r < chart->report->range_count; r++) {
        const LiveRange *range = &chart->report->ranges[r];
        uint32_t first = UINT32_MAX, last = 0;
        for (uint32_t s = 0; s < range->segment_count; s++) {
            if (range->segments[s].reg == REPORT_NONE && range->segments[s].slot == REPORT_NONE) {
                first = MIN(first, range->segments[s].first);
                last = range->segments[s].last;
            }
        }
        uint8_t lane = 0;
        while (lane + 1 < MOST_IDLE_LANES && free_from[lane] > first)
            lane++;
        free_from[lane] = MAX(free_from[lane], first <= last ? last + 1 : 0);
        chart->idle_lanes[r] = lane;
    }
}

/* Only the places in use get a lane. */
static void assign_lanes(RegisterChart *chart) {
    const RegisterReport *report = chart->report;
    uint32_t place_count = CHART_REGISTER_COUNT + report->slot_count + MOST_IDLE_LANES;
    bool *is_used = ARENA_ARRAY(&chart->arena, bool, place_count);
    for (uint32_t r = 0; r < report->range_count; r++) {
        bool is_spilled = false;
        for (uint32_t s = 0; s < report->ranges[r].segment_count; s++) {
            const RangeSegment *segment = &report->ranges[r].segments[s];
            is_used[register_chart_place(chart, &report->ranges[r], segment)] = true;
            is_spilled |= segment->reg == REPORT_NONE && segment->slot != REPORT_NONE;
        }
        chart->spilled_count += is_spilled;
    }
    chart->lane_of_place = ARENA_ARRAY(&chart->arena, uint32_t, place_count);
    for (uint32_t place = 0; place < place_count; place++) {
        chart->lane_of_place[place] = chart->place_of_lane.count;
        if (is_used[place])
            VEC_PUSH(&chart->arena, chart->place_of_lane, place);
    }
}

RegisterChart *register_chart_new(const RegisterReport *report) {
    RegisterChart *chart = g_new0(RegisterChart, 1);
    chart->report = report;
    list_rows(chart);
    index_ranges(chart);
    pack_idle_lanes(chart);
    assign_lanes(chart);
    return chart;
}

void register_chart_free(RegisterChart *chart) {
    if (chart != NULL)
        arena_free(&chart->arena);
    g_free(chart);
}
