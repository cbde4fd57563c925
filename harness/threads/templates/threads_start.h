/* The runtime is linked last, and this comes first in it. So all variables before this mark are the
 * code's. */
#define _GNU_SOURCE 1 // NOLINT(bugprone-reserved-identifier)
__asm__(".pushsection .bss\n.balign 4096\nspex_runtime_variables:\n.popsection");
