
/* Threads as coroutines on x86-64, each with a stack and thread-local storage of its own. */
#include <link.h>
#include <sys/auxv.h>

enum { spex_stack_bytes = 8 << 20, spex_host = spex_main_thread + 1 };

typedef struct {
    void *stack_pointer;
    uintptr_t thread_pointer;
    int saved_errno;
} spex_context;

static spex_context spex_contexts[spex_host + 1];
static char spex_stacks[spex_host][spex_stack_bytes] __attribute__((aligned(spex_page)));

void spex_swap_stacks(void **from, void *to);
long __real_syscall(long number, ...);

/* spex_asm_point is called before each piece of inline assembly, and keeps every register. */
__asm__(".pushsection .text\n"
        "spex_swap_stacks:\n"
        ".irp r, rbp, rbx, r12, r13, r14, r15\n push %\\r\n.endr\n"
        " mov %rsp, (%rdi)\n mov %rsi, %rsp\n"
        ".irp r, r15, r14, r13, r12, rbx, rbp\n pop %\\r\n.endr\n"
        " ret\n"
        ".globl spex_asm_point\n"
        "spex_asm_point:\n"
        " push %rbp\n mov %rsp, %rbp\n pushfq\n"
        ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11\n push %\\r\n.endr\n"
        " and $-16, %rsp\n sub $512, %rsp\n fxsave (%rsp)\n"
        " mov 8(%rbp), %rdi\n call spex_before_asm\n"
        " fxrstor (%rsp)\n lea -80(%rbp), %rsp\n"
        ".irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax\n pop %\\r\n.endr\n"
        " popfq\n pop %rbp\n ret\n"
        ".popsection");

enum {
    spex_control_copied = 1024, /* bytes of the C library's control block, which hold its header */
    spex_control_bytes = 4096,
    spex_arch_set_fs = 0x1002,
    spex_has_fsgsbase = 2
};

static int spex_sets_base_directly;

static char *spex_control_block(unsigned thread) {
    return spex_world.locals[thread] + spex_locals_bytes - spex_control_bytes;
}

/* Each thread gets the first values of the program's variables, and the present ones of the C
 * library's, which is never interrupted. */
spex_cold static int spex_copy_locals(struct dl_phdr_info *module, size_t size, void *unused) {
    const uintptr_t below =
        spex_contexts[spex_host].thread_pointer - (uintptr_t)module->dlpi_tls_data;
    (void)size, (void)unused;
    for (int i = 0; module->dlpi_tls_data && i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        if (segment->p_type == PT_TLS && below > spex_locals_bytes - spex_control_bytes)
            _exit(spex_status_unschedulable);
        for (unsigned thread = 0; segment->p_type == PT_TLS && thread < spex_host; thread++)
            if (module->dlpi_addr == 0)
                memcpy(spex_control_block(thread) - below, (void *)segment->p_vaddr,
                       segment->p_filesz);
            else
                memcpy(spex_control_block(thread) - below, module->dlpi_tls_data, segment->p_memsz);
    }
    return 0;
}

spex_cold static void spex_locals_init(void) {
    __asm__("mov %%fs:0, %0" : "=r"(spex_contexts[spex_host].thread_pointer));
    spex_sets_base_directly = getauxval(AT_HWCAP2) & spex_has_fsgsbase;
    dl_iterate_phdr(spex_copy_locals, 0);
    for (unsigned thread = 0; thread < spex_host; thread++) {
        uintptr_t *block =
            memcpy(spex_control_block(thread), (void *)spex_contexts[spex_host].thread_pointer,
                   spex_control_copied);
        spex_contexts[thread].thread_pointer = block[0] = block[2] = (uintptr_t)block;
    }
}

static void spex_switch_locals(const spex_context *to) {
    if (spex_sets_base_directly)
        __asm__ volatile("wrfsbase %0" : : "r"(to->thread_pointer) : "memory");
    else
        __real_syscall(SYS_arch_prctl, (long)spex_arch_set_fs, to->thread_pointer);
}

/* `entry` must not return. */
static void spex_context_start(unsigned thread, void (*entry)(void)) {
    enum { saved_registers = 6 };
    void **top = (void **)(spex_stacks[thread] + spex_stack_bytes);
    top[-1] = top[-3] = 0; /* so that a walk of the frames ends here */
    top[-2] = (void *)entry;
    spex_contexts[thread].stack_pointer = top - 2 - saved_registers;
}

static void spex_context_switch(unsigned from, unsigned to) {
    spex_contexts[from].saved_errno = errno;
    if (spex_io->plan.has_locals)
        spex_switch_locals(&spex_contexts[to]);
    spex_swap_stacks(&spex_contexts[from].stack_pointer, spex_contexts[to].stack_pointer);
    errno = spex_contexts[from].saved_errno;
}

static inline int spex_on_stack(unsigned thread, const volatile void *address) {
    return (uintptr_t)address - (uintptr_t)spex_stacks[thread] < spex_stack_bytes;
}

/* Fills `frames`, from its index `count` on, with places in the calls that led to `frame`. */
spex_cold static void spex_walk_frames(unsigned thread, void *const *frame, unsigned *frames,
                                       unsigned count) {
    for (; count < spex_frames_max && thread < spex_host && spex_on_stack(thread, frame) &&
           spex_on_stack(thread, frame + 2) && frame[1];
         frame = frame[0])
        frames[count++] = (unsigned)(uintptr_t)frame[1] - 1;
    for (; count < spex_frames_max; count++)
        frames[count] = 0;
}
