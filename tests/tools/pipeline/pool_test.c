#include "tools/pipeline/pool.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <unistd.h>

typedef struct {
    int value; /* changed by every job, in its own process */
    bool unwanted;
    size_t finished;
    JobEnd end;
    size_t answer_length;
    json_int_t seen;
} Probe;

static void record(void *data, const JobReport *report) {
    Probe *probe = data;
    probe->finished++;
    probe->end = report->end;
    if (report->end != JOB_ANSWERED)
        return;
    probe->seen += json_integer_value(json_array_get(report->answer, 0));
    probe->answer_length = json_string_length(json_array_get(report->answer, 1));
}

static json_t *count_and_answer_at_length(void *data) {
    g_autofree char *text = g_strnfill(1 << 20, 'x');
    return json_pack("[i s]", ++((Probe *)data)->value, text);
}

static json_t *crash(G_GNUC_UNUSED void *data) {
    raise(SIGKILL);
    return NULL;
}

static json_t *hang(G_GNUC_UNUSED void *data) {
    pause();
    return NULL;
}

static bool is_wanted(void *data) {
    return !((Probe *)data)->unwanted;
}

static void drain(Pool *pool) {
    while (pool_step(pool, 1))
        continue;
}

Test(pool, jobs_see_nothing_of_each_other_and_may_answer_at_length) {
    g_autoptr(Pool) pool = pool_new(2);
    Probe probe = {0};
    for (int i = 0; i < 5; i++)
        pool_add(pool, (Job){.run = count_and_answer_at_length, .finish = record, .data = &probe});
    drain(pool);
    cr_expect_eq(probe.finished, 5);
    cr_expect_eq(probe.seen, 5);
    cr_expect_eq(probe.value, 0);
    cr_expect_eq(probe.answer_length, 1 << 20);
}

typedef struct {
    GString *log;
    char letter;
} Signer;

static json_t *answer_nothing(G_GNUC_UNUSED void *data) {
    return json_object();
}

static void sign(void *data, G_GNUC_UNUSED const JobReport *report) {
    const Signer *signer = data;
    g_string_append_c(signer->log, signer->letter);
}

Test(pool, starts_jobs_by_turn_and_then_as_they_came) {
    g_autoptr(Pool) pool = pool_new(1);
    g_autoptr(GString) log = g_string_new(NULL);
    Signer signers[] = {{log, 'c'}, {log, 'a'}, {log, 'd'}, {log, 'b'}};
    for (size_t i = 0; i < G_N_ELEMENTS(signers); i++)
        pool_add(pool, (Job){.run = answer_nothing,
                             .finish = sign,
                             .data = &signers[i],
                             .order = i % 2 ? -1 : 5});
    drain(pool);
    cr_expect_str_eq(log->str, "abcd");
}

Test(pool, tells_a_crash_from_an_overrun) {
    g_autoptr(Pool) pool = pool_new(2);
    Probe crashed = {0}, hung = {0};
    pool_add(pool, (Job){.run = crash, .finish = record, .data = &crashed});
    pool_add(pool, (Job){.run = hang, .finish = record, .data = &hung, .limit = 0.02});
    drain(pool);
    cr_expect_eq(crashed.end, JOB_CRASHED);
    cr_expect_eq(hung.end, JOB_OVERRAN);
}

Test(pool, cancels_jobs_that_run_and_jobs_that_wait) {
    g_autoptr(Pool) pool = pool_new(1);
    Probe probe = {0};
    for (int i = 0; i < 2; i++)
        pool_add(pool, (Job){hang, record, is_wanted, &probe, 0, 0, NULL});
    cr_assert(pool_step(pool, 0));
    probe.unwanted = true;
    drain(pool);
    cr_expect_eq(probe.finished, 2);
    cr_expect_eq(probe.end, JOB_CANCELLED);
}

Test(pool, takes_its_folders_with_it) {
    Pool *pool = pool_new(1);
    g_autofree char *folder = g_strdup(pool_add_folder(pool, NULL));
    g_autofree char *file = g_build_filename(folder, "file", NULL),
                    *top = g_path_get_dirname(folder);
    cr_assert(g_file_set_contents(file, "text", -1, NULL));
    pool_free(pool);
    cr_expect_not(g_file_test(top, G_FILE_TEST_EXISTS));
}

static json_t *send_parts_and_hang(void *data) {
    g_autoptr(json_t) part = count_and_answer_at_length(data);
    for (int i = 0; i < 3; i++)
        pool_send_part(part);
    return hang(data);
}

static void record_part(void *data, json_t *part) {
    Probe *probe = data;
    probe->seen += json_integer_value(json_array_get(part, 0));
    probe->unwanted = probe->seen == 3;
}

Test(pool, parts_count_though_their_job_is_killed) {
    g_autoptr(Pool) pool = pool_new(1);
    Probe probe = {0};
    pool_add(pool, (Job){.run = send_parts_and_hang,
                         .finish = record,
                         .wanted = is_wanted,
                         .data = &probe,
                         .accept_part = record_part});
    drain(pool);
    cr_expect_eq(probe.seen, 3);
    cr_expect_eq(probe.end, JOB_CANCELLED);
}
