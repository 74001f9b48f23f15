#include "opt/call_graph.h"

typedef struct Visit {
    IrFunction *function;
    uint32_t next_callee;
} Visit;

static void find_references(CallGraph *graph, const IrFunction *function, Arena *arena) {
    CallNode *node = &graph->nodes[function->symbol.value.id];
    IR_EACH_BLOCK(block, function) {
        IR_EACH_INST(inst, block) {
            if (inst->op == IR_CALL && ir_callee(inst) != NULL)
                VEC_PUSH(arena, node->calls, inst);
            for (uint32_t i = 0; i < inst->operand_count && inst->op >= IR_SELECT; i++) {
                IrFunction *target = ir_as_function(ir_operand(inst, i));
                if (target == NULL || !ir_has_body(target))
                    continue;
                graph->nodes[target->symbol.value.id].reference_count++;
                VEC_PUSH(arena, node->callees, target);
            }
        }
    }
}

CallGraph call_graph_new(const IrModule *module, Arena *arena) {
    uint32_t count = module->functions.count;
    CallGraph graph = {ARENA_ARRAY(arena, CallNode, count)};
    bool *is_seen = ARENA_ARRAY(arena, bool, count);
    VEC(Visit) stack = {0};
    VEC_EACH(i, module->functions)
        if (ir_has_body(module->functions.items[i]))
            find_references(&graph, module->functions.items[i], arena);
    VEC_EACH(i, module->functions) {
        if (is_seen[i] || !ir_has_body(module->functions.items[i]))
            continue;
        is_seen[i] = true;
        VEC_PUSH(arena, stack, (Visit){module->functions.items[i]});
        while (stack.count > 0) {
            Visit *top = &VEC_LAST(stack);
            CallNode *node = &graph.nodes[top->function->symbol.value.id];
            if (top->next_callee == node->callees.count) {
                node->rank = graph.bottom_up.count;
                VEC_PUSH(arena, graph.bottom_up, VEC_POP(stack).function);
                continue;
            }
            IrFunction *callee = node->callees.items[top->next_callee++];
            if (!is_seen[callee->symbol.value.id])
                VEC_PUSH(arena, stack, (Visit){callee});
            is_seen[callee->symbol.value.id] = true;
        }
    }
    return graph;
}
