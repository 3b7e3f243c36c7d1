; y = 2x + y for eight elements, and then the negative ones of the result become 0. It prints the last: 8.
        .data
two:    .double 2
x:      .double 1, 2, 3, 4, 5, 6, 7, 8
y:      .double -8, -8, -8, -8, -8, -8, -8, -8
format: .asciiz "%g\n"
        .align 2
print:  .word format
last:   .space 8

        .text
main:   addi    r1, r0, 8
        movi2s  vlr, r1
        addi    r2, r0, x
        addi    r3, r0, y
        ld      f2, two
        lv      v1, r2
        lv      v2, r3
        multsv  v1, f2, v1
        addv    v2, v1, v2
        sgtsv   f0, v2          ; selects the elements below 0
        subv    v2, v2, v2
        cvm
        sv      r3, v2
        sync
        ld      f4, 56(r3)
        sd      last, f4
        addi    r14, r0, print
        trap    5
        trap    0
