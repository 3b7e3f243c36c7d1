; A few instructions with every kind of data hazard, for the scoreboard and for Tomasulo's algorithm.
; The result is (6 * 7) / 4 + (4 - 6) + 6 = 14.5.
        .data
x:      .double 4
y:      .double 6
z:      .double 7
format: .asciiz "%g\n"
        .align 2
print:  .word format
result: .space 8

        .text
main:   ld      f2, x
        ld      f4, y
        ld      f6, z
        multd   f0, f4, f6      ; RAW: waits for the load
        divd    f8, f0, f2      ; RAW: waits long for the product
        subd    f10, f2, f4     ; passes them both
        addd    f2, f10, f4     ; WAR: the division may not have read f2 yet
        addd    f8, f8, f2      ; WAW: the division writes f8 too
        sd      result, f8
        addi    r14, r0, print
        trap    5
        trap    0
