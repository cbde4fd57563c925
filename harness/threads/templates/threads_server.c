
/* The driver's one action: it carries out the plan that lies in the shared data. */
static int spex_on_plan(void *unused, spex_value *no_values) {
    spex_exchange *exchange = (spex_exchange *)(((uintptr_t)spex_shared->data + 15) / 16 * 16);
    spex_attach(exchange, (uintptr_t)exchange->content, &spex_shared->at);
    spex_run_plan();
    return 1;
}

spex_action *const spex_actions[] = {spex_on_plan};
void *const spex_objects[2];
