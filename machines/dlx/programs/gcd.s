; Euclid's algorithm, by subtraction. It runs with or without a delay slot.
        .data
format: .asciiz "gcd(%d, %d) = %d\n"
        .align  2
print:  .word   format          ; printf's arguments
first:  .word   1071
second: .word   462
answer: .space  4

        .text
        .global main
main:   lw      r1, first
        lw      r2, second
        jal     gcd
        nop
        sw      answer, r1
        addi    r14, r0, print
        trap    5
        trap    0

; Leaves the greatest common divisor of r1 and r2 in r1.
gcd:    sgt     r3, r2, r1
        beqz    r3, reduce
        nop
        xor     r1, r1, r2      ; swap them
        xor     r2, r1, r2
        xor     r1, r1, r2
reduce: sub     r1, r1, r2
        bnez    r1, gcd
        nop
        add     r1, r2, r0
        jr      r31
        nop
