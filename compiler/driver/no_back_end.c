/* Stands where the back end will: it generates nothing. */
#include "x86/x86.h"

const char *frame_slot_label(FrameSlotKind kind);
const char *frame_slot_label(FrameSlotKind kind) {
    return "";
}
X86Module *x86_module_new(IrModule *module, const SourceSet *sources, const X86Options *options) {
    return NULL;
}
void x86_add_function(X86Module *x86, IrFunction *function) {
}
void x86_finish(X86Module *x86) {
}
const char *x86_fault(const X86Module *x86) {
    return NULL;
}
void x86_module_free(X86Module *x86) {
}
const StepInfo *x86_stage_at(uint32_t index) {
    return NULL;
}
void x86_write_assembly(X86Module *x86, GString *out) {
}
bool x86_needs_assembler(const X86Module *x86) {
    return true;
}
GBytes *x86_write_object(X86Module *x86) {
    return NULL;
}
bool x86_jit_run(X86Module *const *modules, uint32_t count, int argc, char **argv, int *status,
                 GError **error) {
    return false;
}
const AsmListing *x86_listing(X86Module *x86) {
    static const AsmListing none;
    return &none;
}
const RegisterReport *x86_register_report(const X86Module *x86, const IrFunction *function) {
    return NULL;
}
