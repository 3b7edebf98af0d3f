// Loads FLINT or Arb when the command first calls one of its functions. Binding their symbols takes longer than a small
// solve, and most solves need neither. This is for x86-64; elsewhere, and in the library, they are linked as usual.
#include <dlfcn.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>

namespace pathwarp {

/// The macro below lays out one of these for each function.
struct LateFunction {
    std::atomic<void*> address;
    const char* name;
    const char* library;
};

/// Threads that race here get the same address.
extern "C" [[gnu::used]] void* pathwarp_bind(LateFunction& function) {
    void* library = dlopen(function.library, RTLD_LAZY);
    void* address = library == nullptr ? nullptr : dlsym(library, function.name);
    if (address == nullptr) {
        // The caller may be a destructor, which could not pass an exception on.
        std::fprintf(stderr, "pathwarp: cannot load FLINT: %s\n", dlerror());
        std::_Exit(EXIT_FAILURE);
    }
    return function.address = address;
}

}  // namespace pathwarp

// A stub jumps to its function's address, which at first is that of pathwarp_first_call. That finds the function in
// r11, and keeps all registers that can hold arguments. The stubs are hidden, so FLINT's own calls never reach them.
asm(R"(
    .macro late_function name, library
    .pushsection .text.\name, "ax", @progbits
    .globl \name
    .hidden \name
    .type \name, @function
\name:
    lea 1f(%rip), %r11
    jmp *(%r11)
    .section .data.\name, "aw", @progbits
    .balign 8
1:  .quad pathwarp_first_call, 2f, 3f
2:  .asciz "\name"
3:  .asciz "\library"
    .popsection
    .endm

    .pushsection .text
pathwarp_first_call:
    .cfi_startproc
    .irp register, rax, rdi, rsi, rdx, rcx, r8, r9
    push %\register
    .cfi_adjust_cfa_offset 8
    .endr
    sub $128, %rsp
    .cfi_adjust_cfa_offset 128
    .irp k, 0, 1, 2, 3, 4, 5, 6, 7
    movups %xmm\k, 16*\k(%rsp)
    .endr
    mov %r11, %rdi
    call pathwarp_bind
    mov %rax, %r11
    .irp k, 0, 1, 2, 3, 4, 5, 6, 7
    movups 16*\k(%rsp), %xmm\k
    .endr
    add $128, %rsp
    .cfi_adjust_cfa_offset -128
    .irp register, r9, r8, rcx, rdx, rsi, rdi, rax
    pop %\register
    .cfi_adjust_cfa_offset -8
    .endr
    jmp *%r11
    .cfi_endproc
    .popsection
)"
    ".include \"" PATHWARP_LATE_FUNCTIONS "\"\n");
