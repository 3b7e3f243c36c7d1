; Counts the timer's interrupts while it adds the numbers to 100. Run it with --set TIMER=50.
        .text   0
handler: addi   r20, r20, 1
        rfe

        .data
format: .asciiz "sum %d, after %d interrupts\n"
        .align  2
print:  .word   format
sum:    .space  4
count:  .space  4

        .text   0x100
        .global main
main:   addi    r2, r0, 100
next:   add     r3, r3, r2
        subi    r2, r2, 1
        bnez    r2, next
        nop
        sw      sum, r3
        sw      count, r20
        addi    r14, r0, print
        trap    5
        trap    0
